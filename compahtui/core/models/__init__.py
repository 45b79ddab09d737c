"""Linear models on distances, for PERMANOVA and the constrained ordinations.

formula      the text of a model, parsed into terms
model        a formula with its variables' values, and each term's columns
linear       projections onto terms, and their sums of squares
permuted     a term's F under permutation of the reduced model's residuals
"""
