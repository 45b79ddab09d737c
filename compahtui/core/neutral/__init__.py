"""Neutral models: Caswell's test, Etienne's sampling formula and its urn.

caswell          The Ewens-Caswell test of evenness
exact            The exact test of a sample's H′, given N and k
ewens            Ewens' sampling formula and its θ
etienne          Etienne's likelihood of θ and m
ancestors        The coefficients K(D, A) of that likelihood
log_polynomials  Products of polynomials, in logarithms
search           Finding the likelihood's maxima and their extent
fit              Maximum-likelihood fits, with intervals
curves           Profiles, surfaces and simulation envelopes
goodness         The goodness of a fit, and Preston's classes
dispersal        m from the dispersal distance and the plot's area
urn              Simulating neutral samples
shortfall        Why a sample was too small or too large for a model
"""
