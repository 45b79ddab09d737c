"""From files to data, and from views to files.

source          `Source`: a file, its layout and the selection
selection       `Selection`: the settings that make one table of what is read
file_settings   the kinds of setting that name a file
opening         reading a source, and applying its selection
carrying        carrying a selection over to the table that it is compared with
building/       the steps behind it: reading each part, combining, renaming, selecting
overview        which species are in which file
preview         what the import preview shows, and the layouts that its keys lead to
option_sources  options from flags, a COMM.DAT or the defaults
python_tables   tables and matrices from arrays
frames          the same from pandas DataFrames
samples         the bundled sample files
convert         writing data, to open the same again
exports         writing views
tally           progress while rows are written
targets         checking where files are to go
"""
