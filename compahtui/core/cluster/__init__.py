"""Agglomerative hierarchical clustering.

clustering  `cluster`: from a matrix to a tree, with its warnings
linkage     The algorithm that fuses the closest pair
mutual      Fusing all the mutual nearest pairs at once, under the same rule for ties
strategies  The linkage methods (COMPAH's sorting strategies, ClusM)
tree        `Tree`: fusions, leaf order, cuts and reversals
cophenetic  The cophenetic correlation
silhouette  Silhouette widths, and the cut at which they are largest
compare     Agreement of two runs: the adjusted Rand index and a rank correlation
"""
