"""Views of results, and how each is drawn.

views            The kinds of view: listings, grids, charts, trees and documents
tables           The tables of a cluster analysis, as views
text/            Views as plain text
terminal_plots/  Charts in terminal cells
figures/         Views as SVG, PDF and PNG
rows             Views as rows, for CSV files and workbooks
axis             The axis of a tree
marks            Colours and markers, shared by terminal plots and figures
summaries        Options and parts of a tree, in a line
contents         What an opened file holds, in brief
"""
