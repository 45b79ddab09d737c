"""The dialogs that build the table, beside `screens/selecting.py`, which leads to them.

files  the files and sheets that are combined, and which species are in which
names  the species' names: merging, renaming and dropping
frame  what the two share
"""
