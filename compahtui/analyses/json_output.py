"""Results as plain values, for JSON and for the Python API. The keys are a promise."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Analysis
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


def plain_facts(facts: Mapping[str, object], notices: Iterable[Notice]) -> dict[str, Any]:
    return {**plain(facts), "warnings": [{"code": each.code, "message": each.message} for each in notices]}


def data_facts(data: Data) -> dict[str, object]:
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


def simprof_facts(tested: Simprof) -> dict[str, object]:
    return {
        key: getattr(tested, key)
        for key in ("pi", "p", "supported", "membership", "permutations", "alpha", "seed")
    }


def run_facts(
    analysis: Analysis | None, membership: Ints | None = None, simprof: Simprof | None = None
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
    facts: dict[str, object] = {
        **dict.fromkeys(keys),
        "membership": membership,
        "simprof": simprof and simprof_facts(simprof),
    }
    if analysis is None:
        return facts
    facts["labels"], facts["nessm"] = analysis.labels, analysis.options.m
    facts["index"], facts["similarity"] = analysis.options.index.name, analysis.options.index.similarity
    for key, kind in (("dropped_samples", "sample"), ("dropped_species", "species")):
        gone = {each.label for each in analysis.dropped if each.kind == kind}
        data = analysis.data
        in_file = () if isinstance(data, Matrix) else data.samples if kind == "sample" else data.species
        facts[key] = [label for label in in_file if label in gone]
    if analysis.matrix and analysis.options.choice("prsmm").prints:
        facts["lower_triangle"] = analysis.matrix.lower
    if clustering := analysis.clustering:
        fusions = zip(clustering.tree.levels.tolist(), (clustering.tree.pairs + 1).tolist(), strict=True)
        facts["fusions"] = [{"level": level, "groups": groups} for level, groups in fusions]
        facts["cophenetic_r"] = clustering.cophenetic_r
    return facts
