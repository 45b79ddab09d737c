"""The screens of the app, and what can be done from them.

workbench   what every screen shares: opening, running and exporting
flows       steps that may wait for a worker or an answer
live        keeping the result up with the form
navigation  going to an analysis
commands/   the keys of every screen, and the palette
base        what the main screens have in common
work        the main screen, which holds the `options` form and the `results`
panes/      the panes of the results
controls/   the keys and dialogs that only some analyses have
runs        the list of runs; `compare` shows two of them, and `sweep` tries an option's values
preview     the import preview
tidying/    selecting, combining files, and names
project/    the Project screen
dialogs/    the file picker, export, the design, and help
"""
