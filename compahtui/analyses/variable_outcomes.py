"""What the test of a variable came to, and the table, warnings and methods that several such tests share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from compahtui.analyses.findings import MODIFIED_F, design_note, p_text
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.readings import cell
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.finding import Finding
from compahtui.core.notice import Fix, Notice
from compahtui.core.stats.permutations import ALPHA, holm
from compahtui.core.words import listed
from compahtui.render.views import Listing

TESTS = "Tests"
"""The title of the table that the findings rest on."""


@dataclass(frozen=True)
class Outcome:
    """A finding, with what the tables, the warnings and the methods need to know of its test."""

    finding: Finding
    name: str
    tested: tuple[str, ...]
    replicates: str
    taken_out: tuple[str, ...]
    """The factors whose effects were removed before the test."""
    size: float
    p: float
    """Under the likeliest design, even where the designs disagree."""
    as_samples: bool
    """Whether the test is the plain one, of the samples with nothing taken out but the strata."""
    fewer: bool
    """Whether the replicates are fewer than the samples."""
    advice: tuple[str, Fix | None]
    modified: bool
    design: SurveyDesign

    def reading(self, shown: str, not_shown: str) -> str:
        """Return the verdict in a table's words."""
        return {"shown": shown, "not shown": not_shown}.get(self.finding.verdict, "cannot tell")


def strongest_first(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """Return the outcomes with those shown first, by the size of their effect, and the minor ones last."""
    return sorted(
        outcomes,
        key=lambda each: (each.finding.minor, each.finding.verdict != "shown", -np.nan_to_num(each.size)),
    )


class Outcomes(tuple[Outcome, ...]):
    """The outcomes of one analysis, the main one first."""

    @classmethod
    def of_separate(cls, outcomes: Iterable[Outcome]) -> Self:
        """Return those of separate variables, saying where Holm's correction would change a verdict."""
        ranked, changed = strongest_first(outcomes), []
        for each, p in zip(ranked, holm([each.p for each in ranked]).tolist(), strict=True):
            text, tests = each.finding.text, len(ranked)
            if each.finding.verdict == "shown" and p > ALPHA:
                text += f" It does not hold once p is corrected for {tests:,} tests (Holm's {p_text(p)})."
            finding = replace(each.finding, text=text, holm_p=cell(p) if tests > 1 else None)
            changed.append(replace(each, finding=finding))
        return cls(changed)

    @property
    def findings(self) -> list[Finding]:
        return [each.finding for each in self]

    @property
    def design(self) -> SurveyDesign | None:
        return self[0].design if self else None

    def listing(self, statistic: str, *, corrected: bool = False) -> Listing:
        """List the test that each finding rests on, with Holm's p if they are to be `corrected`."""
        with_holm = corrected and len(self) > 1
        rows = [
            [each.name, each.replicates, cell(each.size), cell(each.p), *[each.finding.holm_p] * with_holm]
            for each in self
        ]
        removed = listed(list(dict.fromkeys(name for each in self for name in each.taken_out)))
        after = f", with the effect of {removed} taken out where it applies" if removed else ""
        notes = (f"{statistic} and p are those among the replicates{after}.", design_note(self[0].design))
        headings = ("Variable", "Replicates", statistic, "p", *["p (Holm)"] * with_holm)
        return Listing(TESTS, headings, rows, notes, caption="Relation of each variable to the community.")

    def samples_note(self) -> list[str]:
        """Return a note for a table whose p counts every sample, if a finding does not."""
        note = f"These numbers ignore the survey's design. The result goes by it: see {TESTS}."
        return [] if all(each.as_samples for each in self) else [note]

    def notices(self, view: str) -> list[Notice]:
        """Return a warning if the p of the table `view` counts samples that are no replicates."""
        if not (fewer := sorted((each for each in self if each.fewer), key=lambda each: each.finding.minor)):
            return []
        advice, fix = next((each.advice for each in fewer if each.advice[0]), ("", None))
        message = (
            f"The replicates are {_by_replicates(fewer, 6)}, and the findings go by those. The table {view} "
            f"counts every sample, so p there can be far too small. {advice}"
        )
        return [Notice("nested-units", message.strip(), fix, (view,))]

    def sentences(self) -> Iterator[Part]:
        """Yield the methods of the findings, where they are not the plain tests of the samples."""
        if not all(each.as_samples for each in self):
            yield sentence(
                "A variable was tested in the part of the design that held most of its variance, on the "
                "centroids of its replicates and after any other units and times were taken out",
                aside(paper("Hurlbert 1984")),
                f": {_by_replicates(self, 99)}.",
            )
        if any(each.modified for each in self):
            yield MODIFIED_F


def _by_replicates(outcomes: Sequence[Outcome], most: int) -> str:
    """Such as "12 stations for Mud and Depth; 10 years for Temperature"."""
    names: dict[str, dict[str, None]] = {}
    for each in outcomes:
        names.setdefault(each.replicates, {}).update(dict.fromkeys(each.tested))
    return "; ".join(f"{replicates} for {listed(list(found), most)}" for replicates, found in names.items())
