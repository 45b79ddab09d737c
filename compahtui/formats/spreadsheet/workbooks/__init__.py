"""Workbooks: xlsx, xlsb, xls and ods.

reader    Each sheet as a grid
scanning  Checking a workbook's size and error cells before it is read
binary    The same for xls and xlsb
hidden    The rows and columns that a workbook hides
"""
