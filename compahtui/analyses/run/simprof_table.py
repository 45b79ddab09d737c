"""The splits that SIMPROF tested, as a table and as a sentence."""

import numpy as np

from compahtui.analyses.methods import Sentence, aside, cited, paper, sentence
from compahtui.analyses.readings import cell, permutation_note
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import pick
from compahtui.core.options import Options
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simprof import Simprof
from compahtui.core.stats.simprof.splits import SECOND_LOOK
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
            int(result.shuffles[fusion]),
        ]
        for fusion in np.flatnonzero(result.tested)[::-1]
    ]
    notes = (
        f"{counted(int(result.membership.max()), 'group')} at p ≤ {result.alpha:g}. Testing stops below a "
        "split that is not shown to be real; a pair cannot be tested.",
        permutation_note(PermutationScheme(result.permutations, result.seed)),
        *["A split beyond doubt stops early, at the least p that its permutations allow."]
        * bool(result.beyond_doubt.any()),
        *["The test allows for each sample's effort, and so differs from PRIMER's."]
        * result.allows_for_effort,
    )
    return Listing(
        "SIMPROF",
        ("Fusion", "Level", "Size", "π", "p", "Split", "Members", "Permutations"),
        rows,
        notes,
        caption="SIMPROF tests of the tree's splits, from the root down.",
        role="detail",
    )


def simprof_sentence(result: Simprof, options: Options) -> Sentence:
    """Return the methods' account of the test, which under a hypergeometric index is not Clarke's own."""
    details = aside(
        f"{result.permutations:,} permutations", f"α = {result.alpha:g}", paper("Clarke et al. 2008")
    )
    stopping = cited(
        " Permuting ended early where p could no longer reach α", paper("Besag and Clifford 1991")
    )
    if result.beyond_doubt.any():
        stopping = sentence(
            stopping,
            f" It also ended after {result.shuffles[result.beyond_doubt].min():,} permutations for a large "
            f"group whose π exceeded them all, and their mean by {result.alpha**-0.5:.1f} SD or more.",
        )
    if not options.index.hypergeometric:
        return sentence("Splits were tested by SIMPROF", details, ".", stopping)
    return sentence(
        "Splits were tested by a variant of SIMPROF",
        details,
        " that allows for sampling effort: each shuffled count was thinned or topped up to the effort of the "
        "sample that received it, with efforts drawn from a zero-inflated negative binomial model; profiles "
        "of CNESS were divided by their own means; and only a profile steeper than the shuffled ones counted "
        f"as evidence. A p near α was recomputed from {SECOND_LOOK} times as many permutations.",
        stopping,
    )
