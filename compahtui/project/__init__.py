"""The project file, and the report that is built from it.

keys         a request as the keys of a TOML table, and back
reading      the file, checked whole before any work
editing      changing the file, with the comments that a person typed kept
build        carrying out every entry, and writing the folder
outcome      what came of one entry, and which of its views are shown
figures      drawing them
report       what the report says, whatever its form
html_report  the report as one page
word_report  the report for Word
changes      what differs from the last build
folder       the output folder: replacing a build whole, and nothing else
"""
