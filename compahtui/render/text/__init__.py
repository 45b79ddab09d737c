"""Views as plain text.

lines          Any view as lines, for reports and pipes
dendrogram     Trees, scaled or in COMPAH's classes
folding        Folding a tree to fit, and naming its folded branches
branches       A tree's layout on a grid of characters
triangle       A lower triangle in blocks of columns
numbers        Rounding numbers for reading
widths         Measuring, padding and wrapping text in terminal cells
ascii          Stand-ins for terminals that show only ASCII
command_lines  A command laid out for a shell
"""
