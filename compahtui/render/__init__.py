"""Views of results, and how each is drawn.

views            The kinds of view: listings, grids, charts, trees and documents
tables           The tables of a cluster analysis, as views
text/            Views as plain text
terminal_plots/  Charts in terminal cells
answer_page      Findings over their evidence, laid out for a terminal
figures/         Views as SVG, PDF and PNG
rows             Views as rows, for CSV files and workbooks
axis             The axis of a tree
marks            Colours, symbols and the places of bars, shared by terminal plots and figures
boxes            The geometry of box plots, letters and thresholds
legend           What a chart's legend says
look             The settings of a figure's size, type and inks
captions         The text that goes under a figure
taxon_names      Which parts of a name are in italics
summaries        Options and parts of a tree, in a line
members          The members of a group, as one cell
so_far           A picture of work that is still going on
html             Views as HTML
contents         What an opened file holds, in brief
"""
