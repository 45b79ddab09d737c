"""The pages of results.

pane      what all have: views, notes, finding and exporting
run       the tree, and the other views of the run
analysis  the page of any other analysis, made from its declaration
choosing  the dialogs for a page's factor, variables and settings
measures  the dialogs for measures, and for what they are set against
"""
