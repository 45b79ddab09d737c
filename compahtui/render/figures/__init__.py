"""Figures for publication.

save          Making a view as SVG, PDF or PNG
fitting       Making it the size that was asked for
chart         A chart's frame, axes and names
series        Each kind of series
dendrogram    Trees
shade_plot    Two-way tables and heat maps
leaves        Labels, groups and factor marks along one side of a drawing
point_labels  Placing the names of points
keys          Legends, scales and the title
page          The sheet that all are drawn on
lettering     Measuring, wrapping and shortening text
fonts         Finding fonts for a figure's characters
style         Colours, shapes and sizes

These modules load matplotlib, so import them only where a figure is made.
"""
