"""What the tests against variables share: which samples they use, their strata, and their warnings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.readings import permutation_note
from compahtui.core.data.conditions import Condition
from compahtui.core.data.table import Factors, Labels, pick, pick_factors
from compahtui.core.data.variables import Variable, complete_samples, is_missing, variable, variables
from compahtui.core.environment.fitted import varies_within
from compahtui.core.environment.screening import VERY_SKEWED, skewness, straightening
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.setting_refs import ref
from compahtui.core.stats.arrangements import Arrangements
from compahtui.core.stats.cautions import few_distinct, few_permutations
from compahtui.core.stats.permutations import PermutationScheme, distinct_orders
from compahtui.core.words import listed
from compahtui.files.source import Selection

WARNINGS = {
    "constant-within-strata": (
        "A variable has one value in each stratum, so permuting within the strata cannot test it."
    ),
    "collinear-variables": (
        "Variables nearly repeat one another: a variance inflation factor is above 10 in dbRDA or CCA, or a "
        "pair's |r| is 0.95 or more in BEST."
    ),
    "text-among-numbers": (
        "A variable holds mostly numbers, but some text, such as <0.5, makes it a category."
    ),
    "skewed-variable": "A number has a skewness above 2, which a logarithm or a root would lessen.",
}
_FEWEST_MEASUREMENTS = 5
ADD_VARIABLES = f"Add some with {ref('factors_file')}, or name columns of the table with {ref('factor')}."


@dataclass(frozen=True, eq=False)
class Explanatory:
    """The variables of some samples, and how those samples are to be permuted."""

    labels: Labels
    factors: Factors
    permutations: int
    seed: int
    strata_name: str | None = None

    @classmethod
    def of(cls, pipeline: Pipeline, permutations: int, strata: str | None) -> "Explanatory":
        """Return the variables of a run's samples."""
        return cls(pipeline.labels, pipeline.factors, permutations, pipeline.options.seed, strata)

    @property
    def strata(self) -> Variable | None:
        return variable(self.factors, self.strata_name) if self.strata_name else None

    @property
    def scheme(self) -> PermutationScheme:
        """For samples that all have a stratum, as those from `complete` do."""
        strata = self.strata
        return PermutationScheme(self.permutations, self.seed, strata.codes if strata else None)

    @property
    def permuting(self) -> str:
        """For the methods: "999 permutations within Year"."""
        strata = self.strata
        return f"{self.permutations:,} permutations" + (f" within {strata.name}" if strata else "")

    @property
    def permutation_note(self) -> str:
        """For a table: "999 permutations within Year, seed 1."."""
        return permutation_note(self.scheme, self.strata.name if self.strata else None)

    def named(self, names: Sequence[str]) -> list[str]:
        """The variables' own spellings, each once."""
        return list(dict.fromkeys(variable(self.factors, name).name for name in names))

    def candidates(self, kind: str) -> list[str]:
        """The numbers that vary, or the categories with replicates, without the strata."""
        taken = self.strata.name if self.strata else None
        return [
            each.name
            for each in variables(self.factors)
            if each.kind == kind
            and each.name != taken
            and len(each.levels) > 1
            and np.count_nonzero(~each.missing) > 2
            and (kind == "number" or 2 * len(each.levels) <= np.count_nonzero(~each.missing))
        ]

    def misread(self, names: Sequence[str] = ()) -> Iterator[Notice]:
        """Warnings of those of these variables, or of all, that some text keeps from being numbers."""
        return text_among_numbers(
            self.labels, (variable(self.factors, name) for name in names or self.factors)
        )

    def numbers(self, names: Sequence[str]) -> Floats:
        """Samples × variables."""
        columns = [variable(self.factors, name).numbers(self.labels) for name in names]
        return np.column_stack(columns) if columns else np.empty((len(self.labels), 0))

    def among(self, samples: Ints) -> "Explanatory":
        """Return the same for these samples alone."""
        return replace(self, labels=pick(self.labels, samples), factors=pick_factors(self.factors, samples))

    def complete(self, names: Sequence[str]) -> tuple["Explanatory", Ints, tuple[Notice, ...]]:
        """The samples that have these variables and a stratum, their places, and warnings of the rest."""
        used = [variable(self.factors, name) for name in names] + ([self.strata] if self.strata else [])
        samples, notices = complete_samples(self.labels, used)
        return self.among(samples), samples, notices

    def fixed_by_strata(self, names: Sequence[str]) -> list[str]:
        """Those of the variables that vary only between strata."""
        strata = self.scheme.strata
        if strata is None or not len(strata):
            return []
        each = [variable(self.factors, name) for name in names]
        return [one.name for one in each if len(one.levels) > 1 and not varies_within(one.codes, strata)]

    def cautions(self, names: Sequence[str], groupings: Sequence[str] = ()) -> Iterator[Notice]:
        """The warnings on a test of these variables, which every sample has.

        `groupings` are those of them that are tested alone, as categories.
        """
        strata = self.strata
        if strata and (fixed := self.fixed_by_strata(names)):
            yield Notice(
                "constant-within-strata",
                f"Each {strata.name} has one value of {listed(fixed)}, which permuting within it cannot "
                f"test. The replicates are the levels of {strata.name}: pool each "
                f"({ref('pool_by', strata.name)}), "
                f"and then do without {ref('strata')}.",
                Fix(f"Pool by {strata.name}", {"pool_by": (strata.name,), "strata": None})
                if len(fixed) == len(names)
                else None,
            )
            names = [name for name in names if name not in fixed]
        blocks = self.scheme.strata
        counts = {"these samples": distinct_orders(len(self.labels), blocks)} | {
            name: Arrangements(variable(self.factors, name).codes, blocks).count
            for name in groupings
            if name in names
        }
        fewest = min(counts, key=counts.__getitem__)
        yield from few_distinct(counts[fewest], self.permutations, fewest)
        yield from few_permutations(self.permutations)


def named_pair(factors: Factors, text: str) -> list[str]:
    """Return the distinct variables in a text such as "Lat,Lon". A name may hold a comma of its own."""
    known = {name.casefold() for name in factors}
    splits = [(text[:at].strip(), text[at + 1 :].strip()) for at, sign in enumerate(text) if sign == ","]
    pair = max(splits, key=lambda each: known.issuperset(map(str.casefold, each)), default=())
    return list(dict.fromkeys(variable(factors, name).name for name in pair))


def text_among_numbers(labels: Labels, every: Iterable[Variable]) -> Iterator[Notice]:
    """A warning for each category that looks like measurements with a detection limit or a typing error."""
    for each in every:
        if each.kind == "number" or len(each.levels) < _FEWEST_MEASUREMENTS:
            continue
        texts = [text for text in dict.fromkeys(each.texts) if Variable("", (text,)).kind == "category"]
        texts = [text for text in texts if not is_missing(text)]
        if 3 * len(texts) <= len(each.levels):
            yield Notice(
                "text-among-numbers",
                f'{each.name} is "{texts[0]}" for {labels[each.texts.index(texts[0])]}, so it counts as a '
                "category and not as a number. Put a number or a blank in place of such text; or, if it is a "
                f"category, say so with {ref('category', each.name)}.",
            )


def transforming_rule(name: str, function: str) -> str:
    """The rule of `derive` that replaces a variable by a function of it."""
    return f"{name}={function}({name})"


def shaping_names(selection: Selection) -> set[str]:
    """The variables, in lower case, on whose values it depends what the table holds."""
    conditions = (Condition.parse(text).name for text in selection.where)
    return {name.casefold() for name in (*conditions, selection.multiply_by, selection.divide_by) if name}


def skew_notices(inputs: Inputs, names: Sequence[str], numbers: Floats) -> Iterator[Notice]:
    """A warning if a few high values rule any column of samples × variables, which may have gaps."""
    assert inputs.opened
    rules, shaping = {}, shaping_names(inputs.opened.source.selection)
    for name, column in zip(names, numbers.T, strict=True):
        values = column[~np.isnan(column)]
        if (
            name.casefold() not in shaping
            and skewness(values) > VERY_SKEWED
            and (function := straightening(values))
        ):
            rules[name] = transforming_rule(name, function)
    if rules:
        yield Notice(
            "skewed-variable",
            f"A few high values rule {listed(list(rules))}, so that the other samples hardly differ. "
            "Even them out "
            f"with {ref('derive', list(rules.values()))}.",
            Fix(f"Transform {listed(list(rules), 2)}", {"derive": tuple(rules.values())}),
        )


def kinds_sentence(numbers: Sequence[str], categories: Sequence[str]) -> str:
    """How each variable was taken: "Depth and Mud were taken as numbers, and Zone as a category."."""
    parts = [
        (listed(names, 40), many if len(names) > 1 else one, len(names))
        for names, one, many in ((numbers, "a number", "numbers"), (categories, "a category", "categories"))
        if names
    ]
    (names, kind, count), *rest = parts
    more = "".join(f", and {others} as {their_kind}" for others, their_kind, _ in rest)
    return f"{names} {'were' if count > 1 else 'was'} taken as {kind}{more}."
