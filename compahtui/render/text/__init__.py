"""Views as plain text.

lines          Any view as lines, for reports and pipes
dendrogram     Trees, scaled or in COMPAH's classes
branches       A tree's layout on a grid of characters
triangle       A lower triangle in blocks of columns
numbers        Rounding numbers for reading
widths         Measuring, padding and wrapping text in terminal cells
ascii          Stand-ins for terminals that show only ASCII
command_lines  A command laid out for a shell
"""
