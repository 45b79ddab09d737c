"""Results as plain values, for JSON and for the Python API. The keys are a promise."""

import math
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any

import numpy as np

from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.notice import Notice


def documented(meaning: str, /, **values: object) -> dict[str, Any]:
    """Return top-level keys of a command's JSON with their values. Join several such dicts with `|`.

    `make docs` reads these calls in each command's source to write docs/json.md, so `meaning` must be a
    literal string and each key a keyword.
    """
    return values


def attribute_list(records: Iterable[object], name: str) -> list[Any]:
    """Return one attribute, such as "best.theta", of each record; None for a record that is None."""
    return [None if record is None else attrgetter(name)(record) for record in records]


def plain(value: Any) -> Any:
    """NumPy values as Python's, and whatever is not finite as None."""
    if type(value) in (int, str):
        return value
    if type(value) is float:
        return value if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        whole = value.dtype.kind in "iub" or (value.dtype.kind == "f" and np.isfinite(value).all())
        return value.tolist() if whole else plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_object(json: Mapping[str, object], notices: Iterable[Notice]) -> dict[str, Any]:
    """Return the object that `--json` prints: the keys as plain values, and the warnings."""
    return {**plain(json), "warnings": [{"code": each.code, "message": each.message} for each in notices]}


def data_json(data: Data) -> dict[str, object]:
    """A distance matrix has samples, but no species."""
    table = None if isinstance(data, Matrix) else data
    labels = samples_of(data)
    return {
        "samples": len(labels),
        "species": len(table.species) if table else None,
        "total": math.fsum(table.values[table.values != 0].tolist()) if table else None,
        "sample_labels": labels,
        "species_labels": table.species if table else None,
        "factors": data.factors,
    }
