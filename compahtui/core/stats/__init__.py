"""Statistical tests: permutation tests, and the species that distinguish groups.

anosim        Analysis of similarities
permanova     Permutational analysis of variance
permdisp      Homogeneity of multivariate dispersions
blocked       Those three within strata
simprof       The similarity profile test of a tree's splits
mantel        The correlation of two distance matrices
simper        Species' contributions to Bray-Curtis dissimilarity
indval        Indicator values
groups        All the tests of one set of groups, overall and pairwise
design        The groups and strata of a test
permutations  Permutation schemes, p values and Holm's correction
arrangements  The orders that a test can reach: counted, listed or drawn
cautions      Warnings on what a test can show
"""
