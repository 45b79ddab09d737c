"""Measures: one number for each sample, such as richness, one species, or a biotic index.

syntax    how a measure is written
values    its value in each sample, and using it as a variable
offered   the measures that suit a table, for a list to choose from
biotic    scores from columns that describe species: weighted means, AMBI and M-AMBI
means     means and intervals over a design's units
contrasts Tukey's pairs with their letters, and Kruskal and Wallis's test
slopes    the least-squares line, with its band
"""
