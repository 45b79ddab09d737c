"""The dialogs that build the table.

selecting  selecting, deriving and pooling; it leads to the others
files      the files and sheets that are combined, and which species are in which
names      the species' names: merging, renaming and dropping
design     the survey's design
frame      what those two share
"""
