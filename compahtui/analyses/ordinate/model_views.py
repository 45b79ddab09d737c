"""The tables of a dbRDA or CCA."""

import math
from collections.abc import Iterator

from compahtui.analyses.explanatory import kinds_sentence
from compahtui.analyses.ordinate.model_fitting import FittedModel
from compahtui.analyses.readings import RESULT, cell
from compahtui.analyses.variable_outcomes import Outcomes
from compahtui.core.ordination.term_tests import ModelTests, TermTest
from compahtui.core.words import listed
from compahtui.render.views import Cell, Listing


def model_summary(tests: ModelTests) -> str:
    """Return a sentence on how much the model explains."""
    return f"The model explains {tests.r2:.1%} of the variation (adjusted R² {tests.adjusted_r2:.3f})."


def model_listings(fitted: FittedModel, variation: str) -> Iterator[Listing]:
    """Yield the terms, the tests behind the findings, and any selection or partition of the variation."""
    yield _terms_listing(fitted, variation)
    yield Outcomes(fitted.outcomes[1:] if len(fitted.outcomes) == 2 else fitted.outcomes).listing("R²")
    if fitted.selected:
        note = "Each term raised adjusted R² most at its step. A chosen term's own p would be too small."
        rows: list[list[Cell]] = [list(each) for each in fitted.selected.items()]
        yield Listing(
            "Selection", ("Added", "Adjusted R²"), rows, (note,), caption="The steps of forward selection."
        )
    if parts := fitted.result.tests.partition:
        names = (listed(fitted.model.formula.variables, 3), listed(fitted.condition, 3))
        labels = (*(f"{name} alone" for name in names), "Shared", "Unexplained")
        rows = [[label, cell(100 * share)] for label, share in zip(labels, vars(parts).values(), strict=True)]
        note = "Adjusted R², over the samples. A part below 0 means that it explains nothing."
        yield Listing("Partition", ("Part", "%"), rows, (note,), caption="The partition of the variation.")


def _terms_listing(fitted: FittedModel, variation: str) -> Listing:
    tests, model, strata = fitted.result.tests, fitted.model, fitted.samples.strata
    readings = {each.finding.key: each.reading("matters", "no effect shown") for each in fitted.outcomes}
    chosen = "selected" if fitted.selected else "not selected"

    def row(name: str, key: str, test: TermTest, inflation: float) -> list[Cell]:
        shown = test.blocked or test
        numbers = (shown.ss, 100 * shown.ss / tests.total, shown.f, test.p, inflation)
        return [name, shown.df, *map(cell, numbers), readings.get(key, chosen) if test.df else "adds nothing"]

    rows = [row(name, name, test, tests.inflation[name]) for name, test in tests.terms.items()]
    rows.append(row("Whole model", "model", tests.whole, math.nan))
    total_df, residual_df = len(model.labels) - 1, tests.whole.residual_df
    condition = ("Condition", total_df - tests.whole.df - residual_df, tests.condition_ss)
    rest = [condition] if fitted.condition else []
    rest += [] if strata else [("Residual", residual_df, tests.residual_ss)]
    rest.append(("Total", total_df, tests.total))
    rows += [[name, df, ss, 100 * ss / tests.total, *[None] * 4] for name, df, ss in rest]
    categories = model.categories(model.variables)
    too_small = "The terms were selected, so every p here is too small."
    notes = (
        model_summary(tests),
        f"Each term is tested after all the others{f' and {strata.name}' if strata else ''}, so what terms "
        "share counts only in the whole model.",
        *([too_small] if fitted.selected else fitted.outcomes.samples_note()),
        kinds_sentence([name for name in model.variables if name not in categories], categories),
        fitted.samples.permutation_note,
    )
    headings = ("Term", "df", variation, "%", "F", "p", "VIF", RESULT)
    caption = "Tests of the model, and of each term after the others, on the samples."
    return Listing("Terms", headings, rows, notes, caption=caption, role="detail")
