"""Spreadsheets and delimited text: bytes become a grid of cells, and a grid and a layout become a table.

reader           The whole reading: take the likeliest plan, build its table, try its rivals
alternatives     Other readings, as they are offered
explicit_layout  A layout that leaves nothing to guess
sheets           A file's sheets, and which of them hold a table
workbooks/       xlsx, xlsb, xls and ods
delimited        CSV, TSV and other delimited text
grid             A sheet as a rectangle of cells
cells            What one cell holds
layout           The user's settings for a sheet's layout
guess/           Guessing the rest of the layout, by named features and one table of weights
square           Recognising and building a distance or similarity matrix
long_form        The plan of a list of records, once its columns are chosen
plan             The role of each row and column, with its reason
account          The plan in sentences and warnings
counts           Decimal marks, zeros and text among the counts
building         From a plan to a table
records          From a planned list of records to a table
factor_sheet     A sheet of factors, matched by label or by shared factors
factor_keys      The columns of such a sheet that say which samples a row describes
"""
