"""Agglomerative hierarchical clustering.

clustering  `cluster`: from a matrix to a tree, with its warnings
linkage     The algorithm that fuses the closest pair
strategies  The linkage methods (COMPAH's sorting strategies, ClusM)
tree        `Tree`: fusions, leaf order, cuts and reversals
cophenetic  The cophenetic correlation
compare     Agreement of two runs: the adjusted Rand index and a rank correlation
"""
