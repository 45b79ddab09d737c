"""Figures for publication.

save          Writing a view as SVG, PDF or PNG
chart         Curves, surfaces, ordinations and biplots
dendrogram    Trees
shade_plot    Two-way tables and heat maps
leaves        Labels, groups and factor marks along one side of a drawing
point_labels  Placing the names of points
page          The page, with its legends and scales
fonts         Finding fonts for a figure's characters
style         Colours, shapes and sizes

These modules load matplotlib, so import them only where a figure is made.
"""
