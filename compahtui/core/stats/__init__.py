"""Evidence for groups: permutation tests, and the species that tell groups apart."""
