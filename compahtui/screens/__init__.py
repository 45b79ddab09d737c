"""The screens of the app, and what can be done from them.

workbench   what every screen shares: where the user is, opening, running and fixing
flows       steps that may wait for a worker or an answer
live        keeping the tree up with the form
background  results that are worked out while the keys go on working
writing     exporting, and saving the options
navigation  going to a question, an analysis or a file
base        what the main screens have in common
work        the first screen: the `header`, the `options` form, and a page of results
panes/      the pages: the run's views, and any analysis's
commands/   the palette
runs        the list of runs; `compare` shows two of them
preview     the import preview
tidying/    selecting, combining files, names, and the design
project/    the Report screen
dialogs/    the file picker, export, and help
"""
