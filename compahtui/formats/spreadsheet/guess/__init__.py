"""Guessing a sheet's layout. Headings are hints, and the values decide.

drafts          The few plausible readings of a file, and the likeliest
merit           How much a reading's result looks like a community table
header          The row that names the columns
vocabulary      What headings mean, and what names of taxa look like
square          Distance and similarity matrices

Tables of samples by species:

wide            The whole plan
orientation     Whether the samples are rows or columns
labels          The row or column that names the samples or species
roles           What text, blanks and known headings say of a row or column
totals          The lines that add up others
block           Which lines of numbers are counts

Lists of records:

record_columns  The columns of the species and of the count
sample_key      The columns that name a sample
long_form       The whole plan
"""
