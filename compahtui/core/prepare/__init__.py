"""From the table as read to the table that an index compares.

steps             `prepare`: the steps in their order
dropping          Dropping rare species, and empty or small samples
transformations   Logarithms, roots and presence/absence (Trans)
standardizations  Scaling by species, by sample or by both (Stand)
hypergeometric    The chance that a draw of m individuals holds a species
duplicates        Making rows equal that differ only by rounding
contribution      Each species' share of the sum of squares
"""
