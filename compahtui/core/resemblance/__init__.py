"""The indices of similarity and dissimilarity (SIMOPT).

A new index is one function in `formulas` and one row in `catalogue`.
"""

from compahtui.core.resemblance.catalogue import INDICES
from compahtui.core.resemblance.index import Index

__all__ = ["INDICES", "Index"]
