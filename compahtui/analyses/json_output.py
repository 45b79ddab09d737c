"""Results as plain values, for JSON and for the Python API. The keys are a promise."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.simprof import Simprof


def plain(value: Any) -> Any:
    """NumPy values as Python's, and whatever is not finite as None."""
    if isinstance(value, np.ndarray | np.generic):
        whole = value.dtype.kind in "iub" or (value.dtype.kind == "f" and np.isfinite(value).all())
        return value.tolist() if whole else plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_object(json: Mapping[str, object], notices: Iterable[Notice]) -> dict[str, Any]:
    return {**plain(json), "warnings": [{"code": each.code, "message": each.message} for each in notices]}


def data_json(data: Data) -> dict[str, object]:
    """A ready matrix has samples, but no species."""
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


def simprof_json(tested: Simprof) -> dict[str, object]:
    return {
        key: getattr(tested, key)
        for key in ("pi", "p", "supported", "membership", "permutations", "alpha", "seed")
    }


def run_json(
    pipeline: Pipeline | None, membership: Ints | None = None, simprof: Simprof | None = None
) -> dict[str, object]:
    """Without an analysis, as under #Runs 0, every value is None."""
    keys = (
        "labels",
        "dropped_samples",
        "dropped_species",
        "nessm",
        "index",
        "similarity",
        "lower_triangle",
        "fusions",
        "cophenetic_r",
    )
    json: dict[str, object] = {
        **dict.fromkeys(keys),
        "membership": membership,
        "simprof": simprof and simprof_json(simprof),
    }
    if pipeline is None:
        return json
    json["labels"], json["nessm"] = pipeline.labels, pipeline.options.m
    json["index"], json["similarity"] = pipeline.options.index.name, pipeline.options.index.similarity
    for key, kind in (("dropped_samples", "sample"), ("dropped_species", "species")):
        gone = {each.label for each in pipeline.dropped if each.kind == kind}
        data = pipeline.data
        in_file = () if isinstance(data, Matrix) else data.samples if kind == "sample" else data.species
        json[key] = [label for label in in_file if label in gone]
    if pipeline.matrix and pipeline.options.choice("prsmm").prints:
        json["lower_triangle"] = pipeline.matrix.lower
    if clustering := pipeline.clustering:
        fusions = zip(clustering.tree.levels.tolist(), (clustering.tree.pairs + 1).tolist(), strict=True)
        json["fusions"] = [{"level": level, "groups": groups} for level, groups in fusions]
        json["cophenetic_r"] = clustering.cophenetic_r
    return json
