"""The palette.

palette  every question, analysis, factor and action, by any of its names
options  its entries that change an option
"""
