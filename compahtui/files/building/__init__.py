"""The work behind `opening`: from the bytes of each file to one table.

stored   a file's bytes, and its checksum
records  the conditions that choose among a list's records
parts    reading each file or sheet, and combining them
inherit  what an added file takes from the first one's layout
naming   tidying and renaming the species; names files
species_file  joining the columns that describe species
measuring     the rules and conditions that name a measure
steps    the rest of the selection: factors, selecting, scaling, pooling
"""
