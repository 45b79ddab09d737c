"""The indices of similarity and dissimilarity (SIMOPT).

catalogue  The table of indices, by their COMPAH numbers
formulas   One function for each index
index      `Index`: an index's scale, properties and alternatives
names      `IndexName`: an index by any of its names
compute    `resemblance`: the matrix of an index between all pairs
items      The rows that are compared, in the forms that formulas need
pairs      Blocks of pairs, and the sums that formulas are made of
distances  An index's values as distances; Gower's centring
consensus  The consensus m for the NESS family
expected_shared  H Hᵀ, and H as m grows

A new index is one function in `formulas` and one row in `catalogue`.
"""

from compahtui.core.resemblance.catalogue import GROUPS, INDICES
from compahtui.core.resemblance.index import Index
from compahtui.core.resemblance.names import IndexName

__all__ = ["GROUPS", "INDICES", "Index", "IndexName"]
