"""The panes of the results.

pane        what all have: views, notes, finding and exporting
background  a pane whose views are worked out while keys go on working
analysis    the pane of any analysis, made from its declaration
tree        the tree and its fusions
numbers     the matrix, and the data at each stage
report      the report
groups      the groups of the cut, and their tests
ordination  the samples as points
models      diversity and the neutral models
run_line    the line over the panes
"""
