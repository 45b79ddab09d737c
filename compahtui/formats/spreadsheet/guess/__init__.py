"""The rules that guess a sheet's layout.

header       The row that names the columns
orientation  Whether the samples are rows or columns
labels       The row or column that names the samples or species
roles        Whether a row or column holds counts, a factor or neither
wide         Tables of samples by species
long_form    Lists of records, Darwin Core included
square       Distance and similarity matrices
vocabulary   What headings mean, and what names of taxa look like
"""
