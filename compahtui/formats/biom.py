"""BIOM 1.0, the Biological Observation Matrix in JSON. Its rows are species and its columns samples."""

import json
import re
from typing import Any

import numpy as np

from compahtui.core.data.table import Factors, Table, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import clean_text
from compahtui.formats.limits import check_size
from compahtui.formats.parsed import Parsed

_RANKS = ("Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species")
_RANK_PREFIX = re.compile(r"^(?:[a-z]|D_\d+)__")


def recognises(content: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', content)) and b'"matrix_type"' in content


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    try:
        biom = json.loads(content)
        check_size(len(biom["columns"]), len(biom["rows"]), name)
        samples, species = (
            unique_labels(str(each["id"]) for each in biom[side]) for side in ("columns", "rows")
        )
        values = _values(biom, len(species), len(samples))
        table = Table(values, samples, species, _metadata(biom["columns"]), _metadata(biom["rows"]))
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise DataError(
            f"{name} is a BIOM table, but is cut short or its data do not fit its rows and columns. "
            "Copy or write it again."
        ) from None
    return Parsed(table, "A BIOM table: its columns are the samples, and their metadata the factors.")


def _values(biom: dict[str, Any], rows: int, columns: int) -> Floats:
    """Samples × species. A sparse table lists row, column and value; a dense one, whole rows."""
    data = np.array(biom["data"], dtype=np.float64)
    if not (rows and columns and np.isfinite(data).all()) or biom["shape"] != [rows, columns]:
        raise ValueError
    # R's biomformat puts single values in lists.
    if "sparse" not in biom["matrix_type"]:
        if len(data) != rows:
            raise ValueError
        return np.ascontiguousarray(data.reshape(rows, columns).T)
    row, column, value = data.reshape(len(data), 3).T
    if (row % 1).any() or (column % 1).any():
        raise ValueError
    cells = np.ravel_multi_index((column.astype(np.intp), row.astype(np.intp)), (columns, rows))
    return np.bincount(cells, value, rows * columns).astype(np.float64).reshape(columns, rows)


def _metadata(entries: list[dict[str, Any]]) -> Factors:
    described = [_described(entry.get("metadata") or {}) for entry in entries]
    names = list(dict.fromkeys(name for each in described for name in each))
    columns = (tuple(each.get(name, "") for each in described) for name in names)
    return dict(zip(unique_labels(names), columns, strict=True))


def _described(metadata: dict[str, Any] | list[Any]) -> dict[str, str]:
    """A lineage becomes a column for each rank, if it has no more than the usual seven."""
    texts = {}
    for name, value in (metadata if isinstance(metadata, dict) else {"metadata": metadata}).items():
        text = "; ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
        texts[name] = clean_text(text)
        if name.casefold() == "taxonomy" and len(lineage := texts[name].split(";")) <= len(_RANKS):
            texts |= zip(_RANKS, (_RANK_PREFIX.sub("", each.strip()) for each in lineage), strict=False)
    return texts
