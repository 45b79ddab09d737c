"""File formats: bytes to core values and back.

spreadsheet/  Workbooks and delimited text, whose layout is guessed
compah/       COMPAH's data files and COMM.DAT
matlab/       MAT-files
fortran/      Fortran's formatted and list-directed input
cornell       Cornell condensed and CANOCO files
couplets      The condensed records that COMPAH and Cornell files share
casdat        CASDAT.DAT, for Caswell's neutral model
mothur        mothur's compressed count table
darwin_core   A Darwin Core archive, as one list of records
amova         The AMOVA program's distance file
typed_counts  One sample's counts, typed or pasted
newick        Writing trees
csv_out       Writing CSV and TSV
xlsx_out      Writing Excel workbooks
xlsx_spool    Keeping a workbook's rows out of memory, and off the disk's folders
recognise     Choosing a reader by a file's content
parsed        What a reader returns
archives      gzip and zip
limits        The largest input
atomic        Writing a file whole or not at all
appending     Reading an earlier run's output before adding to it
"""
