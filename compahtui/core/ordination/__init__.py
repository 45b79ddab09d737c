"""Ordination: samples or species as points in a few dimensions.

pcah        Principal components of hypergeometric probabilities, with biplots
pcoa        Principal coordinates analysis
nmds        Non-metric multidimensional scaling
procrustes  Comparing two ordinations
axes        `Ordination`, and the linear algebra that the methods share
"""
