"""A widget for each kind of view. Each draws only its visible lines.

lines, sheet   the bases
listing_sheet  a table of text and numbers
grid_sheet     a matrix, as numbers or shades
preview_grid   a sheet's cells with their roles
preview_remarks  what the preview says below those cells
dendrogram     a tree
plot           a chart
answer         findings over their evidence
pager          text
"""
