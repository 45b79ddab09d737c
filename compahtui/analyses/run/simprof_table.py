"""The splits that SIMPROF tested, as a table and as a sentence."""

import numpy as np

from compahtui.analyses.methods import Sentence, aside, paper, references, sentence
from compahtui.analyses.readings import cell, permutation_note
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import pick
from compahtui.core.options import Options
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simprof import Simprof
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing


def simprof_listing(result: Simprof, tree: Tree) -> Listing:
    """The nodes that were tested, from the root down."""
    count = len(tree.labels)
    rows: list[list[Cell]] = [
        [
            int(fusion) + 1,
            float(tree.levels[fusion]),
            int(tree.sizes[count + fusion]),
            cell(result.pi[fusion]),
            cell(result.p[fusion]),
            "real" if result.supported[fusion] else "not shown",
            listed(pick(tree.labels, tree.members(count + fusion)), 2),
        ]
        for fusion in np.flatnonzero(result.tested)[::-1]
    ]
    notes = (
        f"{counted(int(result.membership.max()), 'group')} at p ≤ {result.alpha:g}. Testing stops below a "
        "split that is not shown to be real; a pair cannot be tested.",
        permutation_note(PermutationScheme(result.permutations, result.seed)),
    )
    return Listing("SIMPROF", ("Fusion", "Level", "Size", "π", "p", "Split", "Members"), rows, notes)


def simprof_sentence(result: Simprof, options: Options) -> Sentence:
    details = aside(
        f"{result.permutations:,} permutations", f"α = {result.alpha:g}", paper(references.SIMPROF)
    )
    rarefied = ", on samples rarefied to each group's smallest total" * options.index.hypergeometric
    return sentence("Splits were tested by SIMPROF", details, rarefied, ".")
