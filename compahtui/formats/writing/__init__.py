"""Writing files safely, and the formats that are only written.

atomic      Writing a file whole or not at all
appending   Reading an earlier run's output before adding to it
newick      Trees
csv_out     CSV and TSV
xlsx_out    Excel workbooks
xlsx_spool  Keeping a workbook's rows out of memory, and off the disk's folders
"""
