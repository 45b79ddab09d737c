"""COMPAH's own files (Gallagher 1999).

reader   Reading full, condensed, presence/absence and lower triangular data
writer   Writing tables and triangles
header   The first line of a data file
commdat  COMM.DAT, the file of options
"""
