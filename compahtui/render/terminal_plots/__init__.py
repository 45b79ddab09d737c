"""Charts drawn in terminal cells.

chart   The whole plot, with its frame and legend
field   The series, the surface and the names of points
glyphs  The characters that marks are drawn with, and their keys
panel   The legend, and the point under the cursor
axes    Ranges and ticks
canvas  A grid of cells to draw on, with braille lines
"""
