"""Ordination: samples or species as points in a few dimensions.

pca          Principal components analysis, with biplots
pcah         The same of hypergeometric probabilities, which shows CNESS
pcoa         Principal coordinates analysis
ca           Correspondence analysis
nmds         Non-metric multidimensional scaling
stress       Kruskal's stress, and the search for its nearest minimum
degeneracy   Telling when a low stress means nothing
constrained  dbRDA and CCA: the axes that a model explains
responses    What such a model is fitted to: distances, or a weighted table
term_tests   Their permutation tests, and the collinearity of their terms
selection    Forward selection of those terms
procrustes   Comparing two ordinations
axes         `Ordination`, and the one eigen-analysis that the methods share
"""
