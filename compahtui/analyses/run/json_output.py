"""A run's JSON."""

from compahtui.analyses.run.group_tables import crossed_groups, species_of_groups
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.simprof import Simprof

JSON_KEYS = {
    "labels": "The samples, or in R mode the species, that were clustered.",
    "dropped_samples, dropped_species": "What was dropped, in the file's order.",
    "nessm": "The m that was used.",
    "index, similarity": "The index's name, and whether it is a similarity.",
    "lower_triangle": "The matrix row by row, when PrSmM is 1 or 4.",
    "fusions": "For each, its `level` and `groups`: the positions from 1 of each side's lowest member.",
    "cophenetic_r": "The cophenetic correlation.",
    "membership": "Each sample's group, from 1, with a cut or SIMPROF.",
    "characteristic_species": (
        "Up to five a group: `group`, `species`, `indval`, `percent_present`, `mean` and `mean_elsewhere`."
    ),
    "cross_table": "The groups against a `factor`: its `levels`, and `counts` by level and group.",
    "simprof": "`pi`, `p` and `supported` for each fusion; `membership`, `permutations`, `alpha` and `seed`.",
}


def simprof_json(tested: Simprof) -> dict[str, object]:
    return {
        key: getattr(tested, key)
        for key in ("pi", "p", "supported", "membership", "permutations", "alpha", "seed")
    }


def run_json(
    pipeline: Pipeline | None,
    membership: Ints | None = None,
    simprof: Simprof | None = None,
    cross_by: str | None = None,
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
        "characteristic_species",
        "cross_table",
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
    if membership is not None:
        if species := species_of_groups(pipeline, membership):
            names = ("group", "species", "indval", "percent_present", "mean", "mean_elsewhere")
            json["characteristic_species"] = [dict(zip(names, row, strict=True)) for row in species.rows]
        if crossed := crossed_groups(pipeline, membership, cross_by):
            json["cross_table"] = {
                "factor": crossed.headings[0],
                "levels": [row[0] for row in crossed.rows],
                "counts": [[count or 0 for count in row[1:]] for row in crossed.rows],
            }
    return json
