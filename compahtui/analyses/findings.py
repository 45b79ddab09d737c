"""The words of findings: statistics as a paper gives them, and the question that decides between designs.

Every command loads this, so it takes only types from the code of designs.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from compahtui.analyses.methods import cited, paper
from compahtui.core.data.table import Labels, pick
from compahtui.core.data.variables import Variable
from compahtui.core.finding import Answer, DesignQuestion, Finding, PairFinding
from compahtui.core.setting_refs import Wording, as_flag, ref, worded
from compahtui.core.words import counted, listed

if TYPE_CHECKING:
    from compahtui.core.design.survey import SurveyDesign
    from compahtui.core.design.verdict import Fork, Judgement

MODIFIED_F = cited("Groups of unequal size were tested by the modified F", paper("Anderson et al. 2017"))
_PAST = {"differ": "differed", "change": "changed", "depend": "depended", "grow": "grew"}
_NOUNS = frozenset(
    """animal aquarium area basin bay beach block cage core date day depth diet distance ditch dose enclosure
    farm forest grab group habitat haul host island lake layer line locality location mesocosm method month
    mouse period phase plot pond quadrat reef region replicate river sample season sector sediment shore site
    source stand station stream subject subplot survey tank time transect treatment visit week year
    zone""".split()  # noqa: SIM905
)
"""The headings that a sentence can use as English nouns. Any other is quoted as a name."""
_IRREGULAR = {"mouse": "mice", "locality": "localities", "beach": "beaches", "ditch": "ditches"}


def is_noun(name: str) -> bool:
    """Return whether a factor's name is an English noun that a sentence can put in the plural."""
    return name.lower() in _NOUNS


def noun(name: str) -> str:
    """Return a factor's name for the middle of a sentence: "zone", but "Parzelle"."""
    return name.lower() if is_noun(name) else str(name)


def plural(name: str) -> str:
    """Return what a factor's levels are called: "zones", but "levels of Parzelle"."""
    word = name.lower()
    return _IRREGULAR.get(word, word + "s") if is_noun(name) else f"levels of {name}"


def level_name(factor: str, level: str) -> str:
    """Return a level as a sentence names it: "Inner" and "2019", but "Diet A", "Dose 0.5" and "50 m"."""
    clear = len(level) > 1 if any(map(str.isalpha, level)) else re.fullmatch(r"(19|20)\d\d.*", level)
    unit = re.search(r" \(([^\s()]{1,8})\)$", factor) if level[-1:].isdigit() else None
    return level if clear else f"{level} {unit[1]}" if unit else f"{factor} {level}"


def among(factor: Variable) -> str:
    """Return "among zones", or "between the diets Plain and Fatty"."""
    if len(factor.levels) > 2:
        return f"among {plural(factor.name)}" if is_noun(factor.name) else f"with {factor.name}"
    if is_noun(factor.name):
        return f"between the {plural(factor.name)} {' and '.join(factor.levels)}"
    return f"between {' and '.join(level_name(factor.name, level) for level in factor.levels)}"


def community(design: SurveyDesign) -> str:
    """Return what a multivariate finding is about."""
    return "the community" if design.noun == "sample" else "the species' distribution"


def cells_text(names: Sequence[str]) -> str:
    """Return what the cells of these factors are called: "stations", or "station × year means"."""
    if len(names) == 1:
        return plural(names[0])
    nouns = [*map(noun, names)]
    return f"{' × '.join(nouns)} means" if all(map(is_noun, names)) else f"combinations of {listed(nouns)}"


def units_text(design: SurveyDesign, cells: Sequence[str], count: int) -> str:
    """Return what was counted as a replicate: "12 stations", "24 station × year means" or "72 samples"."""
    if not cells or count == len(design.labels):
        return counted(count, design.noun)
    return f"{count:,} {cells_text(design.without_parents(cells))}"


def p_text(p: float, *, monte_carlo: bool = False) -> str:
    """Return "p = 0.006", with two digits, and never rounded across 0.05."""
    if monte_carlo:
        return f"Monte Carlo {p_text(p)}"
    if p < 0.001:
        return "p < 0.001"
    digits = 2 if p >= 0.1 else 3
    while p > 0.05 >= round(p, digits):
        digits += 1
    return f"p = {p:.{digits}f}"


def share_text(share: float) -> str:
    """Return "70%", or "under 1%"."""
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def f_text(f: float, df: tuple[float, float], name: str = "F") -> str:
    """Return "F(3,8) = 13.2"."""
    first, second = (f"{each:.0f}" if math.isclose(each, round(each)) else f"{each:.1f}" for each in df)
    value = "∞" if math.isnan(f) else f"{f:.2f}" if abs(f) < 10 else f"{f:.1f}"
    return f"{name}({first}{', ' if '.' in first + second else ','}{second}) = {value}"


def too_few(lacking: str) -> str:
    """Return the sentence on a test that had too few "replicates" or "permutations"."""
    return f"With so few {lacking}, p could not reach 0.05."


def pairs_text(pairs: Sequence[PairFinding], factor: str) -> str:
    """Return a sentence on which of a factor's levels differ; nothing if it has only two."""
    named = [tuple(level_name(factor, level) for level in pair.levels) for pair in pairs]
    levels = list(dict.fromkeys(level for pair in named for level in pair))
    what = f" of {plural(factor)}" if is_noun(factor) else ""
    shown = [names for names, pair in zip(named, pairs, strict=True) if pair.shown]
    if len(levels) < 3:
        return ""
    if len(shown) == len(pairs):
        return f"Every pair{what} differed."
    if not shown:
        return f"No single pair{what} could be shown to differ."
    return _differences_text(levels, shown)


def _differences_text(levels: Sequence[str], shown: Sequence[tuple[str, ...]]) -> str:
    """Name the pairs that differ in few words, taking first the level that is in most of them."""
    parts: list[str] = []
    while shown:
        level = max(levels, key=lambda level: sum(level in pair for pair in shown))
        others = [next(each for each in pair if each != level) for pair in shown if level in pair]
        whom = "all the others" if len(others) == len(levels) - 1 > 2 else listed(others, 99)
        parts.append(f"{level}{'' if parts else ' differed'} from {whom}")
        shown = [pair for pair in shown if level not in pair]
    return f"{'; '.join(parts)}. No other pair was shown to differ."


class Claim(NamedTuple):
    """What a finding says, without its statistics: as two sentences, and as a clause after "whether"."""

    shown: str
    not_shown: str
    whether: str

    @classmethod
    def that(cls, subject: str, verb: str, rest: str, opening: str = "") -> Claim:
        """Return the claim that, say, "the community" did "differ" "among zones".

        `opening` is the subject at the start of a sentence, if that takes more than a capital.
        """
        opening, did = opening or capitalized(subject), f"{_PAST[verb]} {rest}"
        return cls(f"{opening} {did}", f"{opening} was not shown to {verb} {rest}", f"{subject} {did}")


def capitalized(text: str) -> str:
    """Return a text with a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]


def make_finding(
    key: str,
    judgement: Judgement,
    claim: Claim,
    statistics: str,
    *,
    if_shown: Iterable[str] = (),
    if_not: Iterable[str] = (),
    no_test: str,
    pairs: Iterable[PairFinding] = (),
    view: str = "",
    minor: bool = False,
) -> Finding:
    """Return the finding on a claim, with the `statistics` of the leading design.

    The sentences `if_shown` or `if_not` follow it, unless empty. `no_test` says why no test is valid.
    """
    verdict, question, whether = judgement.verdict, None, claim.whether
    first, more = (claim.shown, if_shown) if verdict == "shown" else (claim.not_shown, if_not)
    text = " ".join(filter(None, [f"{first} ({statistics}).", *more]))
    if verdict == "shown" and judgement.p and p_text(judgement.p) != p_text(judgement.p_values[0]):
        text += f" This held under every plausible design (largest {p_text(judgement.p)})."
    elif judgement.fork:
        question = design_question(judgement.fork)
        text = f"Whether {whether} depends on how the survey was laid out. {question.text}"
    elif verdict == "cannot tell":
        text = f"These data cannot tell whether {whether}: {no_test}."
    kept = tuple(pairs) if verdict == "shown" else ()
    return Finding(key, verdict, judgement.p, text, kept, question, view, minor=minor)


def design_question(fork: Fork) -> DesignQuestion:
    """Return the point on which the designs differ as a question, in the survey's own words."""
    name, parent = fork.factor, fork.parent
    if parent is None:
        count = fork.designs[True].count([name])
        text = f"Do the {count:,} {plural(name)} stand for many others, or is the question about these alone?"
        labels = {True: "They stand for many others", False: "The question is about these alone"}
    else:
        unit, parents = fork.designs[True].numbered[name]
        level, where = _recurring(unit, parents[parent])
        code, (first, second) = f"{name} {level}", (f"{noun(parent)} {each}" for each in where[:2])
        text = f"Is {code} in {first} the same {noun(name)} as {code} in {second}?"
        labels = {True: f"No: each {noun(parent)} had its own", False: f"Yes: the same {noun(name)} in both"}
    answers = (
        Answer(labels[answer], _consequence(design, name), design.settings)
        for answer, design in fork.designs.items()
    )
    return DesignQuestion(text, tuple(answers))


def _recurring(unit: Variable, parent: Variable) -> tuple[str, Labels]:
    """Return the first of a unit's codes that stands in several of the parent's levels, and those levels."""
    for code, level in enumerate(unit.levels):
        if len(places := np.unique(parent.codes[(unit.codes == code) & ~parent.missing])) > 1:
            return level, pick(parent.levels, places)
    return unit.levels[0], parent.levels


def _consequence(design: SurveyDesign, name: str) -> str:
    if name not in design.variables:
        if not design.random:
            return f"{len(design.labels):,} independent samples"
        name = design.random_factors[0]
    if name not in design.random:
        return "the answer holds only for them"
    sizes = np.bincount(design.cells([name]))
    times = f"{sizes.min():,} to {sizes.max():,}" if np.ptp(sizes) else f"{sizes[0]:,}"
    return f"{len(sizes):,} {plural(name)}, each sampled {times} times"


def design_note(design: SurveyDesign) -> str:
    """Return a sentence for a table's notes on the design, which says if that was assumed."""
    roles = f"; {listed(design.random_factors)} random" if design.random_factors else ""
    return f"Design{'' if design.declared else ' (assumed)'}: {design.summary}{roles}."


def declaring(changes: Any) -> str:
    """Return the settings that declare a design, for a message."""
    return " ".join(ref(name, value) for name, value in changes.items() if value)


def answer_flags(finding: Finding, wording: Wording = as_flag) -> list[tuple[str, str]]:
    """Return each answer to a finding's question, with the settings that declare it."""
    answers = finding.question.answers if finding.question else ()
    return [(f"{each.label} ({each.detail})", worded(declaring(each.changes), wording)) for each in answers]


def findings_json(findings: Iterable[Finding], wording: Wording = as_flag) -> dict[str, Any]:
    """Return the value of the JSON's `findings`."""
    return {
        each.key: {
            "verdict": each.verdict,
            "p": each.p,
            "text": " ".join(
                [each.text, *(f"{answer}: {flags}." for answer, flags in answer_flags(each, wording))]
            ),
            "pairs": {" v ".join(pair.levels): {"p": pair.p, "shown": pair.shown} for pair in each.pairs},
        }
        for each in findings
    }
