"""The import preview: how a file is read, and the keys that change it.

screen  The screen, and what each key does
keys    The keys and the help
lines   The lines of text around the grid
"""
