"""The data that analyses take, and the ways to reshape them.

table      `Table`: samples × species, with labels and factors
matrix     `Matrix`: distances or similarities, as a lower triangle
variables  Factors as categories or numbers, and what counts as missing
reshape    Selecting, pooling, aggregating, and matching factors by label
counts     Whether values are counts of individuals
direction  Whether a matrix holds distances or similarities
checks     Refusing negative or extreme values
"""
