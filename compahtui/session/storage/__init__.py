"""What the app keeps in the user's state folder.

state        the folder, and versioned JSON files
saved_run    one run as it is kept
history      all the saved runs
layouts      how each data file is to be read
designs      the design that was declared for each
preferences  the theme and the recent files
"""
