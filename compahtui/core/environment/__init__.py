"""The environment: which variables go with the pattern among the samples.

fitted          Numbers and categories fitted onto an ordination (vegan's envfit)
best            The subset of variables whose distances best match the samples' (BEST, BIOENV)
variable_tests  Their tests on the replicates that the design gives
geography       Kilometres from latitude and longitude
screening       The skewness and correlations of variables, before they are used

dbRDA and CCA are in `ordination`, and the Mantel test is in `stats`.
"""
