"""What can be done from any screen, by a key or by its name.

actions  the table of actions and main screens, with their keys
palette  every action, analysis and value of an option, by any of its names
options  the palette's entries that change an option
"""
