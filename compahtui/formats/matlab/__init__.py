"""MATLAB's MAT-files.

reader     A table or a lower triangle from a file, with its labels
variables  The variables in a file of level 4 or 5
writer     Writing and appending at level 4
"""
