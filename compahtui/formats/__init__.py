"""File formats: bytes to core values and back.

spreadsheet/  Workbooks and delimited text, whose layout is guessed
compah/       COMPAH's data files and COMM.DAT
matlab/       MAT-files
fortran/      Fortran's formatted and list-directed input
writing/      Safe writing; CSV, xlsx and Newick
vocabulary    What headings mean, by the words in vocabulary.toml
cornell       Cornell condensed and CANOCO files
couplets      The condensed records that COMPAH and Cornell files share
casdat        CASDAT.DAT, for Caswell's neutral model
mothur        mothur's compressed count table
biom          BIOM tables in JSON
darwin_core   A Darwin Core archive, as one list of records
amova         The AMOVA program's distance file
species_list  A list of species' groups, scores or traits
typed_counts  One sample's counts, typed or pasted
recognise     Choosing a reader by a file's content
parsed        What a reader returns
decoding      Bytes to text
unreadable    Files that we do not read, and how to export from them
archives      gzip and zip
limits        The largest input
"""
