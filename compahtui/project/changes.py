"""What differs from the last build: the findings first, then the samples' counts, and the rest in a line.

It goes by the keys of the JSON, which are promises, and so knows no analysis by name.
"""

import hashlib
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from compahtui.core.cluster.compare import cross_table
from compahtui.core.data.table import Table
from compahtui.core.words import clean_text, counted, exact_number, listed
from compahtui.files.opening import Opened

_TOLERANCE = 1e-6
"""Numbers this close are the same: machines differ in the last digits of an ordination."""
_ALPHA, _MOST_FINDINGS = 0.05, 20
_CONTAINERS = ("terms", "fits", "pairs", "pairwise")
Json = Mapping[str, Any]


def same(before: Any, now: Any) -> bool:
    """Return whether the numbers agree. A key that an earlier release did not give is no difference."""
    if isinstance(before, dict) and isinstance(now, dict):
        return all(
            key in ("warnings", "text") or (key in now and same(each, now[key]))
            for key, each in before.items()
        )
    if isinstance(before, list) and isinstance(now, list):
        return len(before) == len(now) and all(map(same, before, now))
    if isinstance(before, int | float) and isinstance(now, int | float):
        return math.isclose(before, now, rel_tol=_TOLERANCE, abs_tol=1e-9)
    return bool(before == now)


class _Test(NamedTuple):
    verdict: str
    p: float | None


def _tests(value: Any, names: tuple[str, ...] = ()) -> Iterator[tuple[str, _Test]]:
    """Yield every test in a piece of JSON, under a name such as "Zone, Inner v Outer"."""
    for each in value if isinstance(value, list) else ():
        if isinstance(each, dict) and isinstance(pair := each.get("groups", each.get("levels")), list):
            yield from _tests(each, (*names, *filter(None, [each.get("within")]), " v ".join(map(str, pair))))
    if not isinstance(value, dict):
        return
    p = value.get("p_holm", value.get("p"))
    p = p if isinstance(p, int | float) else None
    if names and (p is not None or "verdict" in value):
        shown = value.get("shown", p is not None and p <= _ALPHA)
        yield ", ".join(map(str, names)), _Test(value.get("verdict", "shown" if shown else "not shown"), p)
    for key, each in value.items():
        yield from _tests(each, names if key in _CONTAINERS else (*names, key))


def _changed_findings(before: Json, now: Json) -> Iterator[str]:
    """A build by a release without findings is compared by its p-values."""
    both = before.get("findings") and now.get("findings")
    then, tests = (dict(_tests(each["findings"] if both else each)) for each in (before, now))
    for name, test in tests.items():
        if (was := then.get(name, _Test("not shown", None) if both else test)).verdict != test.verdict:
            ps = " → ".join(f"{each.p:.3g}" for each in (was, test) if each.p is not None)
            lost = "no longer shown" if was.verdict == "shown" else "now decided, and not shown"
            state = {"shown": "now shown", "not shown": lost}.get(test.verdict, "now undecided")
            yield f"{name} is {state}" + f" (p {ps})" * bool(ps)
    gone = (name for name, was in then.items() if both and name not in tests and was.verdict == "shown")
    yield from (f"{name} is no longer shown, since it is not tested" for name in gone)


def moved_samples(before: Json, now: Json) -> list[str]:
    """Return the samples that changed group, once the two sets of groups are matched as well as can be."""
    from scipy.optimize import linear_sum_assignment

    then, groups = (dict(zip(each["labels"], each["membership"], strict=False)) for each in (before, now))
    if not (shared := [label for label in groups if label in then]):
        return []
    first, second = (
        np.unique([each[label] for label in shared], return_inverse=True)[1] for each in (then, groups)
    )
    pairs = set(zip(*linear_sum_assignment(cross_table(first, second), maximize=True), strict=True))
    return [label for label, *pair in zip(shared, first, second, strict=True) if tuple(pair) not in pairs]


def _changed_groups(before: Json, now: Json) -> Iterator[str]:
    if all(isinstance(each.get(key), list) for each in (before, now) for key in ("labels", "membership")):
        if (had := len(set(before["membership"]))) != (has := len(set(now["membership"]))):
            yield f"{had} → {counted(has, 'group')}"
        if moved := moved_samples(before, now):
            yield f"{counted(len(moved), 'sample')} changed group ({listed(moved)})"


def sample_digests(sources: Sequence[Opened]) -> dict[str, list[str]]:
    """Return, for each sample as it was read, a checksum of its values and its total."""
    found: dict[str, list[str]] = {}
    for table in dict.fromkeys((each.as_read or each).data for each in sources):
        if not isinstance(table, Table):
            continue
        for label, row in zip(table.samples, table.values, strict=True):
            held = sorted((table.species[k], float(row[k])) for k in np.flatnonzero(row))
            checksum = hashlib.sha256(ascii(held).encode()).hexdigest()[:12]
            found.setdefault(label, [checksum, exact_number(float(f"{row.sum():.9g}"))])
    return found


def _changed_samples(before: Json, now: Json) -> Iterator[str]:
    known = {label: each for label, each in before.items() if isinstance(each, list) and len(each) == 2}
    changed = [
        f"{label} (total {known[label][1]} → {total})"
        if known[label][1] != total
        else f"{label} (same total)"
        for label, (checksum, total) in now.items()
        if label in known and known[label][0] != checksum
    ]
    for what, labels in (
        ("Counts changed in", changed),
        ("Added", [label for label in now if known and label not in known]),
        ("Removed", [label for label in known if label not in now]),
    ):
        if labels:
            yield f"{what} {counted(len(labels), 'sample')}: {listed(labels, 8)}."


def _changed_inputs(before: Json, now: Json) -> Iterator[str]:
    for name in now if before else ():
        if before.get(name) != now[name]:
            yield f"{name} has changed." if name in before else f"{name} is new."
    yield from (f"{name} is no longer read." for name in before if name not in now)


def _new_warnings(before: Any, now: list[dict[str, str]], quiet: Collection[str]) -> list[str]:
    """Those of a kind that the last build did not have, and any change in the names that look alike."""
    known = [each for each in before if isinstance(each, dict)] if isinstance(before, list) else []
    codes = [each.get("code") for each in known] + [*quiet]
    new = (
        each
        for each in now
        if (each["code"] == "similar-names" or each["code"] not in codes) and each not in known
    )
    return [f"New warning: {each['message']}" for each in new]


def since_last_build(
    last: tuple[Json, Json], this: tuple[Json, Json], quiet: Collection[str] = ()
) -> tuple[list[str], bool]:
    """Return lines on what changed, and whether any number did. A build is its record and its results."""
    (old_record, old_results), (record, results) = last, this
    if not isinstance(old_results.get("analyses"), dict):
        return [], False
    before, now = (
        {k: v for k, v in old_results["analyses"].items() if isinstance(v, dict)},
        results["analyses"],
    )
    differing = [name for name in now if name in before and not same(before[name], now[name])]
    told = [
        (name, text)
        for find in (_changed_findings, _changed_groups)
        for name in differing
        for text in find(before[name], now[name])
    ]
    entries = [f"{name}: no longer has a result." for name in before if name not in now]
    entries += [f"{name}: new." for name in now if name not in before]
    lines = [
        *(f"{name}: {text}." for name, text in told[:_MOST_FINDINGS]),
        *[f"{len(told) - _MOST_FINDINGS:,} more findings changed."] * (len(told) > _MOST_FINDINGS),
        *["No finding has changed."] * bool(differing and not told),
        *_changed_samples(old_record["samples"], record["samples"]),
        " ".join(_changed_inputs(old_record["inputs"], record["inputs"])),
        *entries,
        _the_rest(differing, old_record["entries"], record["entries"]),
        "The numbers are the same as in the last build." * (not differing and not entries),
        *_new_warnings(old_results.get("warnings"), results["warnings"], quiet),
    ]
    return [clean_text(line) for line in lines if line], bool(differing or entries)


def _the_rest(differing: list[str], before: Json, now: Json) -> str:
    """`before` and `now` are each entry's settings."""
    names = [
        f'"{name}"' + " (its settings changed)" * (before.get(name, now[name]) != now[name])
        for name in differing
    ]
    return f"Numbers changed in {listed(names)}." * bool(names)
