"""The science: arrays in, frozen dataclasses out. No files, no printing.

data/           Tables, matrices and variables; selecting and pooling
prepare/        Dropping, transformations and standardizations
resemblance/    The indices of similarity and dissimilarity, distances, the consensus m
cluster/        Hierarchical clustering, trees, and comparing them
ordination/     Ordinations, plain and constrained, and Procrustes analysis
stats/          Permutation tests, SIMPER and IndVal
models/         Linear models of distances: formulas, and the tests of their terms
design/         The survey's design, declared or plausible, and the verdict under it
environment/    Fitted variables, BEST, kilometres, and screening variables
diversity/      Diversity indices and rarefaction
measures/       One number for each sample: its values, means, pairs and slopes
neutral/        Caswell's and Etienne's neutral models
numerics/       Ranks, factorials and root finding
runtime/        Progress, threads and memory
pipeline        The stages from a table to a tree
options         COMPAH's options, and ours
output_choices  The values of the options for what to print and save
settings        Declaring a setting once, for flags, forms and files
setting_refs    Naming a setting in a message
shell_words     Words of a command, quoted for this system's shells
advice          Warnings that depend on the options alone
suitability     Warnings on options that do not suit the table
no_effect       Why an option can have no effect
finding         What a test says, as data
notice          Warnings and their fixes
errors          The errors that users see
words           Wording that messages share

"Objects" (`items` in names) are what an index compares: the samples or, in R mode, the species.
"""
