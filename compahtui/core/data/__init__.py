"""The data that analyses take, and the steps that build one table from several.

table        `Table`: samples × species, with labels and factors
matrix       `Matrix`: distances or similarities, as a lower triangle
variables    Factors as categories or numbers, what counts as missing, and levels that look alike
meanings     What a factor's heading says that it is: a plot, a time, a treatment
counts       Whether values are counts of individuals
direction    Whether a matrix holds distances or similarities
checks       Refusing negative or extreme values

In the order in which they are applied:

cover        Cover-abundance scales, as percent cover
combining    Several tables as one
names        Species' names that look alike; merging, renaming and dropping
species_lists  Finding species in a list of their groups, scores or traits
matching     Factors from another sheet, matched by label or by other factors
assignments  Factors given sample by sample, such as a kept cut
deriving     Factors made by a rule, with `dates`
selecting    Samples and species by name, pattern or `conditions`
scaling      Multiplying and dividing
pooling      Summing species by rank, and samples by factor
"""
