"""A run's JSON."""

from typing import Any

from compahtui.analyses.json_output import documented
from compahtui.analyses.run.group_tables import crossed_groups, species_of_groups
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.simprof import Simprof


def simprof_json(tested: Simprof) -> dict[str, object]:
    """Return SIMPROF's result as plain keys."""
    return {
        key: getattr(tested, key)
        for key in ("pi", "p", "supported", "membership", "permutations", "alpha", "seed", "shuffles")
    }


def _dropped(pipeline: Pipeline, kind: str) -> list[str]:
    data, gone = pipeline.data, {each.label for each in pipeline.dropped if each.kind == kind}
    in_file = () if isinstance(data, Matrix) else data.samples if kind == "sample" else data.species
    return [label for label in in_file if label in gone]


def _fusions(tree: Tree) -> list[dict[str, object]]:
    fusions = zip(tree.levels.tolist(), (tree.pairs + 1).tolist(), strict=True)
    return [{"level": level, "groups": groups} for level, groups in fusions]


def _groups_json(pipeline: Pipeline | None, membership: Ints | None, cross_by: str | None) -> dict[str, Any]:
    species = crossed = None
    if pipeline and membership is not None:
        species, crossed = (
            species_of_groups(pipeline, membership, fewest=1),
            crossed_groups(pipeline, membership, cross_by),
        )
    names = ("group", "species", "indval", "percent_present", "mean", "mean_elsewhere")
    cross_table = crossed and {
        "factor": crossed.headings[0],
        "levels": [row[0] for row in crossed.rows],
        "counts": [[count or 0 for count in row[1:]] for row in crossed.rows],
    }
    return (
        documented("Each sample's group, from 1, with a cut or SIMPROF.", membership=membership)
        | documented(
            "Up to five a group: `group`, `species`, `indval`, `percent_present`, `mean`, `mean_elsewhere`.",
            characteristic_species=species and [dict(zip(names, row, strict=True)) for row in species.rows],
        )
        | documented(
            "The groups against a `factor`: its `levels`, and `counts` by level and group.",
            cross_table=cross_table,
        )
    )


def run_json(
    run: Pipeline | None,
    membership: Ints | None = None,
    simprof: Simprof | None = None,
    cross_by: str | None = None,
    widths: Floats | None = None,
) -> dict[str, Any]:
    """Return a run's JSON. Without a run, as under #Runs 0, every value is None."""
    index, clustering = (run.options.index, run.clustering) if run else (None, None)
    lower = run.matrix.lower if run and run.matrix and run.options.choice("prsmm").prints else None
    return (
        documented("The samples, or in R mode the species, that were clustered.", labels=run and run.labels)
        | documented(
            "What was dropped, in the file's order.",
            dropped_samples=run and _dropped(run, "sample"),
            dropped_species=run and _dropped(run, "species"),
        )
        | documented("The m that was used.", nessm=run and run.options.m)
        | documented(
            "The index's name, and whether it is a similarity.",
            index=index and index.name,
            similarity=index and index.similarity,
        )
        | documented("The matrix row by row, when PrSmM is 1 or 4.", lower_triangle=lower)
        | documented(
            "For each, its `level` and `groups`: the positions from 1 of each side's lowest member.",
            fusions=clustering and _fusions(clustering.tree),
        )
        | documented("The cophenetic correlation.", cophenetic_r=clustering and clustering.cophenetic_r)
        | _groups_json(run, membership, cross_by)
        | documented(
            "With two groups or more: each sample's silhouette `widths`, and their `mean`.",
            silhouette=None if widths is None else {"mean": widths.mean(), "widths": widths},
        )
        | documented(
            "`pi`, `p`, `shuffles`, `supported` by fusion; `membership`, `permutations`, `alpha` and `seed`.",
            simprof=simprof and simprof_json(simprof),
        )
    )
