"""Whether a result holds under the other usual set-ups: the same analysis, with other options."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.findings import p_text
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.table import Table
from compahtui.core.errors import CompahError
from compahtui.core.finding import Finding
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from compahtui.core.suitability import holds_presences, suitability
from compahtui.core.words import counted, listed
from compahtui.project.changes import moved_samples

USUAL_SETUPS = {
    "presence/absence": ("presence", "bray-curtis"),
    "fourth roots": ("fourth-root", "bray-curtis"),
    "raw values": ("none", "bray-curtis"),
    "CNESS": ("none", "cness"),
}
_FEW_PERMUTATIONS, _FEW_STARTS, _CLOSE_CALL = 199, 5, (0.01, 0.1)
"""So few permutations put a true p of 0.05 outside this range about once in 200 times."""
GROUPS = "groups of the tree"
"""Stands among the keys of the findings."""


class Checks(NamedTuple):
    """What repeating an analysis showed."""

    lines: Mapping[str, str]
    """One for each finding, by its key, and one for the groups of a tree."""
    tried: Collection[str]


def method_text(tried: Collection[str]) -> str:
    """Return the sentences of the Methods on the set-ups that were tried."""
    forms = [name for name in USUAL_SETUPS if name in tried and name != "CNESS"]
    setups = [f"Bray-Curtis similarity of {listed(forms)}"] if forms else []
    setups += ["CNESS"] if "CNESS" in tried else []
    return (
        "To see whether the conclusions depend on the set-up, the analyses were repeated under the other "
        f"usual ones that suit the data: {'; and '.join(setups)}. The repeats are checks, and no finding was "
        "chosen from them."
    )


def _other_options(table: Table, options: Options) -> Iterator[tuple[str, Options]]:
    for name, (trans, simopt) in USUAL_SETUPS.items() if not holds_presences(table) else ():
        other = options.changed({"trans": trans, "simopt": simopt, "stand": ()})
        if other != options and not suitability(table, other):
            yield name, other


def with_at_most(request: Request, **limits: int) -> Request:
    """Return the request with each of these settings, if it has it, lowered to its limit."""
    settings = request.settings
    lowered = {name: min(most, getattr(settings, name)) for name, most in settings.own(limits).items()}
    return replace(request, settings=settings.changed(lowered))


def _repeated(request: Request, store: Store, runtime: Runtime) -> AnalysisResult:
    """Carry out a request with few permutations, and again with all of them if a verdict is close."""
    full = with_at_most(request, starts=_FEW_STARTS)
    result = execute(quick := with_at_most(full, permutations=_FEW_PERMUTATIONS), runtime, store)
    low, high = _CLOSE_CALL
    close = any(each.p and low < each.p < high and not each.minor for each in result.findings)
    return execute(full, runtime, store) if close and quick != full else result


def _named(runtime: Runtime, name: str) -> Runtime:
    return replace(runtime, progress=lambda stage, done: runtime.progress(f"{stage}, under {name}", done))


def _of_finding(finding: Finding, others: Mapping[str, Finding]) -> str:
    same = listed([name for name, other in others.items() if other.verdict == finding.verdict])
    undecided = listed([name for name, other in others.items() if other.p is None])
    reversed_ = listed(
        [
            f"{name} ({p_text(each.p)})"
            for name, each in others.items()
            if each.p is not None and each.verdict != finding.verdict
        ]
    )
    if not (undecided or reversed_):
        return (
            f"{'This holds' if finding.verdict == 'shown' else 'Nor is it shown'} under the other usual "
            f"set-ups: {same}."
        )
    otherwise = "not shown" if finding.verdict == "shown" else "shown"
    parts = {finding.verdict: same, otherwise: reversed_, "undecided": undecided}
    return (
        "This depends on the set-up. It is "
        f"{'; '.join(f'{way} under {names}' for way, names in parts.items() if names)}."
    )


def _of_groups(result: AnalysisResult, others: Mapping[str, AnalysisResult]) -> str:
    moved = {name: len(moved_samples(result.json, other.json)) for name, other in others.items()}
    same = listed([name for name, count in moved.items() if not count])
    if not any(moved.values()):
        return f"The groups are the same under the other set-ups: {same}."
    counts = listed([f"{count:,} under {name}" for name, count in moved.items() if count])
    whole = counted(len(result.json["labels"]), "sample")
    return (
        f"Of the {whole}, some change group with the set-up: {counts}"
        + f"; none under {same}" * bool(same)
        + "."
    )


def under_other_setups(result: AnalysisResult, store: Store, runtime: Runtime) -> Checks:
    """Repeat an analysis under each of the other usual set-ups that suits its data."""
    request, others = result.request, dict[str, AnalysisResult]()
    data = store.open(request.source, runtime)[0].data if request.source else None
    if not (isinstance(data, Table) and request.spec.takes_options):
        return Checks({}, ())
    grouped, settings = result.json.get("membership") is not None, request.settings
    if grouped and request.analysis == "run":
        settings = settings.changed(cut=int(max(result.json["membership"])), cut_level=None, simprof=False)
    for name, options in _other_options(data, request.options):
        # A set-up that cannot take these data is not named among those that were tried.
        with suppress(CompahError):
            others[name] = _repeated(
                replace(request, options=options, settings=settings), store, _named(runtime, name)
            )
    lines = {GROUPS: _of_groups(result, others)} if grouped and others else {}
    for finding in result.findings:
        theirs = {
            name: each for name, other in others.items() for each in other.findings if each.key == finding.key
        }
        lines |= {finding.key: _of_finding(finding, theirs)} if theirs and finding.p is not None else {}
    return Checks(lines, tuple(others) if lines else ())
