"""Reading text as Fortran programs did.

statement  Parsing a FORMAT statement
fixed      Reading fixed columns by a FORMAT
listed     List-directed input
dos_text   DOS line ends; a file as a deck of records
"""
