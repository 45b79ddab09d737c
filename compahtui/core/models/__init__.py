"""Linear models on distances, for PERMANOVA and the constrained ordinations.

The model
    formula        its text, parsed into terms
    model          a formula with its variables' values, and each term's columns
    cells          how many cells a term should have, which are empty, and the model in words
The engine
    linear         projections onto terms, and their sums of squares
    permuted       a term's F under permutation of its residuals on the other terms
PERMANOVA
    partition      expected mean squares and denominators
    fitting        whether a model can be fitted, and why not
    units          the cells that a term's test permutes, and their centroids
    significance   a term's p: by permutation, for a quasi-F, and by Monte Carlo
    anova          the table
    pairs          pairwise tests
"""
