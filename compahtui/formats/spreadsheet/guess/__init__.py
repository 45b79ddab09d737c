"""Guessing a sheet's layout, by one method.

Each choice (the header, the label, the count, the sheet) has a few options. An option is described by named
features, and `weights` says what each feature is worth. The option with the most points is taken, the
runners-up become the plan's rivals, and a rival within `DOUBT` points puts the reading in doubt.

weights         What each feature is worth, and choosing by points
names           What headings and names look like
drafts          The readings of a file: each sheet, as a table, a list of records or a matrix
header          The row that names the columns, and a second table beside the first

Tables of samples by species:

table           The whole plan
orientation     Whether the samples are rows or columns
sorting         Rows and columns by what they hold: numbers, text or nothing
labels          The columns that name the samples or the species
totals          The rows and columns that add up others
numbers         Which rows and columns of numbers are counts

Lists of records:

record_columns  The columns of the species and of the count
sample_key      The columns that name a sample
"""
