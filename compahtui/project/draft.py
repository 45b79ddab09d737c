"""A first project for a data file: a set-up that suits the data, and the analyses that most surveys need."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from compahtui.analyses import load_spec
from compahtui.analyses.inputs import data_design
from compahtui.analyses.request import Request
from compahtui.core.data.combining import SOURCE
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import NoSuchFactor, Table, find_name
from compahtui.core.data.variables import Variable, variables
from compahtui.core.design.clues import can_group
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.suitability import data_look, holds_presences
from compahtui.core.words import clean_text
from compahtui.files.opening import Opened, open_source
from compahtui.files.source import Source
from compahtui.formats.vocabulary import is_remark
from compahtui.formats.writing.atomic import cannot_write
from compahtui.project.build import Build, build_project
from compahtui.project.editing import ProjectText, editing, settled_source, write_project
from compahtui.project.outcome import NoSuchView, Work
from compahtui.project.reading import ProjectError
from compahtui.project.reasons import reasons_for
from compahtui.project.report import DOUBTS
from compahtui.render.look import Look

WARNINGS = {
    "draft-incomplete": "A draft is without one of its usual analyses, which these data do not allow."
}
_FEWEST_FOR_NMDS, _MOST_FOR_NMDS, _FEWEST_VALUES, _MOST_LEVELS = 10, 400, 4, 8
_SITES, _MOST_SITES = ("region", "site", "station"), 12
_MOST_MEMBERS, _MOST_UPRIGHT, _MOST_LEAVES = 30, 72, 110
_ROUNDING = 0.03
"""Totals that differ by less than this share are those of percentages."""
_CHECKED, _ORDINATION_LOOK = {"other-setups": True}, Look(width=125, height=75)


@dataclass(frozen=True)
class _Planned:
    name: str
    command: str
    settings: Mapping[str, Any]
    keys: Mapping[str, Any] = field(default_factory=dict)
    """The entry's own, such as `show`."""
    look: Look = field(default_factory=Look)


def _set_up(opened: Opened, given: Mapping[str, Any]) -> tuple[Options, str]:
    """Return the options, and the reason for them unless the user chose them."""
    table = opened.data
    if given.keys() & {"trans", "stand", "simopt"} or (isinstance(table, Table) and not table.values.any()):
        return Options().changed(given), ""
    if not isinstance(table, Table):
        return Options().changed(
            given
        ), "The file does not say which index made its matrix, so the index named here is assumed."
    look, fix = data_look(table)
    options = Options().changed({**fix.changes, **given})
    return options, reasons_for(options, look)


def _conditions(opened: Opened, design: SurveyDesign) -> list[Variable]:
    """Return the variables beside the design that give the samples' conditions: no names, places or notes."""
    return [
        each
        for each in variables(opened.data.factors)
        if each.name not in (*design.variables, SOURCE)
        and each.meaning in (None, "measurement", "treatment")
        and not is_remark(each.name)
        and not (_is_category(each) and design.holds(each))
        and (present := np.count_nonzero(~each.missing)) > _FEWEST_VALUES
        and 1 < len(each.levels) <= (present if each.kind == "number" else min(present / 2, _MOST_LEVELS))
    ]


def _is_category(factor: Variable) -> bool:
    """Treatments may be numbered."""
    return factor.kind == "category" or (factor.meaning == "treatment" and can_group(factor))


def _has_replicates(factor: Variable) -> bool:
    return bool(np.bincount(factor.codes[~factor.missing]).min() > 1)


def _main_factor(opened: Opened, design: SurveyDesign, by: str | None) -> str | None:
    """Return the factor named; else the first with replicates: a fixed one, a category, a time, a site."""
    if by:
        try:
            return find_name(opened.data.factors, by)
        except NoSuchFactor as error:
            raise opened.explained(error) from None
    every = variables(opened.data.factors)
    fixed = [each for name, each in design.variables.items() if name not in design.random]
    others = [each for each in _conditions(opened, design) if _is_category(each)]
    sites = [each for each in every if each.meaning in _SITES and 1 < len(each.levels) <= _MOST_SITES]
    # What is varied within the blocks is the question, and not what sets one block apart from another.
    blocks = [name for name, each in design.variables.items() if each.meaning == "block"]
    strata = {parent for name in blocks for parent in design.parents[name]}
    ranked = sorted([*fixed, *others], key=lambda each: (design.is_time(each.name), each.name in strata))
    candidates = [*ranked, *sites]
    return next((each.name for each in candidates if _has_replicates(each)), None)


def _tree(samples: int, factor: str | None) -> _Planned:
    """An upright tree takes half the page, but has no room for a hundred labels."""
    upright = not _MOST_UPRIGHT < samples <= _MOST_LEAVES
    table = "cross-table" if factor else "groups" if samples <= _MOST_MEMBERS else "species"
    look = Look(width="two-columns", height=90 if upright else None, upright=upright)
    keys = {"show": ["tree", table], **_CHECKED}
    return _Planned("Groups of similar samples", "run", {"cut": "auto", "mark_by": factor}, keys, look)


def _tests(opened: Opened, design: SurveyDesign, factor: str) -> Iterator[_Planned]:
    crossed = [
        name
        for name, each in design.variables.items()
        if factor in design.variables and name != factor and _has_replicates(each)
        if name not in design.random or not design.parents[name]
    ]
    # The whole design has the factor's finding too, and is the quicker to repeat.
    keys = {"show": ["differences"], **({} if crossed else _CHECKED)}
    yield _Planned("Differences in the community", "groups", {"by": factor}, keys)
    if crossed:
        yield _Planned("The whole design", "permanova", {}, {"show": ["terms"], **_CHECKED})
    # One outfall against several controls can be compared only by its change through time.
    units = [codes for name, codes in design.units.items() if factor in design.parents[name]]
    one_unit = (
        units and min(np.bincount(design.cells([factor])[np.unique(units[0], return_index=True)[1]])) < 2
    )
    by = [factor, *crossed[: bool(one_unit)]]
    if isinstance(opened.data, Table) and opened.data.values.min() >= 0:
        totals, amounts = opened.data.values.sum(axis=1), not holds_presences(opened.data)
        varying = {
            "S": np.ptp(np.count_nonzero(opened.data.values, axis=1)) > 0,
            "N": amounts and np.ptp(totals) > _ROUNDING * totals.max(),
            "H": amounts,
        }
        measures = [name for name, varies in varying.items() if varies]
        look = Look(width="two-columns" if len(measures) > 1 else "one-column")
        yield _Planned("Richness and diversity", "measure", {"of": measures, "by": by}, look=look)


def _plan(opened: Opened, by: str | None) -> Iterator[_Planned]:
    design, samples = data_design(opened), len(samples_of(opened.data))
    factor = _main_factor(opened, design, by)
    environment = [each.name for each in _conditions(opened, design) if each.name != factor]
    ordination = {"method": "nmds" if _FEWEST_FOR_NMDS <= samples <= _MOST_FOR_NMDS else "pcoa"} | (
        {"mark_by": factor} if factor else {"cut": "auto"}
    )
    yield _tree(samples, factor)
    if factor or not environment:
        yield _Planned("Ordination", "ordinate", ordination, look=_ORDINATION_LOOK)
    if factor:
        yield from _tests(opened, design, factor)
    if environment:
        yield _Planned(
            "The environment", "ordinate", {**ordination, "fit": environment}, _CHECKED, _ORDINATION_LOOK
        )


def _labels(opened: Opened) -> dict[str, str]:
    """Return blanks for the underscores in the factors' headings, which were typed for a program."""
    names = opened.data.factors
    spaced = {str(name): " ".join(name.replace("_", " ").split()) for name in names if "_" in name}
    return {name: label for name, label in spaced.items() if label and label not in names}


def draft_text(
    opened: Opened, path: Path, by: str | None = None, options: Mapping[str, Any] | None = None
) -> str:
    """Return the text of a project at `path`. `options` are those that the user has chosen."""
    chosen, why = _set_up(opened, options or {})
    # A reading that is in doubt stays a guess, so that every build asks again until it is settled.
    source = (
        opened.source
        if any(each.code in DOUBTS for each in opened.notices)
        else settled_source(opened.source, opened)
    )
    project = ProjectText.of("", path)
    project.set_keys(None, {"title": f"Community analysis: {clean_text(_stem(source)).replace('_', ' ')}"})
    for each in _plan(opened, by):
        settings = load_spec(each.command).settings().changed(each.settings)
        project.add(each.name, Request(each.command, source, chosen, settings, look=each.look), **each.keys)
    if labels := _labels(opened):
        project.set_section("labels", labels)
    if why:
        project.set_section("report", {"why": why})
    return project.text()


def draft_folder(source: Source) -> Path:
    return source.path.with_name(f"{_stem(source)}-draft")


def _stem(source: Source) -> str:
    return source.path.name.partition(".")[0] or "survey"


def draft_project(
    source: Source, out: Path | None, by: str | None, options: Mapping[str, Any], runtime: Runtime = QUIET
) -> tuple[Path, Build]:
    """Write a project into `out`, and build it there. Return its path and the build."""
    out = out or draft_folder(source)
    if (path := out / f"{_stem(source)}.toml").exists() or path.is_symlink():
        raise ProjectError(
            f"{path} exists, and a draft replaces no project. Build that one, or name another folder "
            f"with {ref('out')}."
        )
    text = draft_text(open_source(source, runtime), path, by, options)
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(out, error) from error
    write_project(path, text)
    try:
        return path, _build_what_can_be(path, runtime)
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def _build_what_can_be(path: Path, runtime: Runtime) -> Build:
    """Build, dropping a `show` or an entry that the data do not allow. A collapsed NMDS becomes a PCoA."""
    left_out, work = list[Notice](), Work()
    while True:
        try:
            built = build_project(path, path.parent, runtime=runtime, work=work)
        except NoSuchView as error:
            with editing(path) as project:
                project.set_keys(error.entry, {"show": None})
            continue
        results = built.results["analyses"].items()
        degenerate = [
            name
            for name, each in results
            if any(one["code"] == "stress-near-zero" for one in each["warnings"])
        ]
        if not (built.failures or degenerate):
            return replace(built, notices=(*left_out, *built.notices))
        with editing(path) as project:
            for name in degenerate:
                project.set_keys(name, {"method": "pcoa"})
            for name, cause in built.failures.items():
                project.remove(name)
                left_out.append(Notice("draft-incomplete", f'"{name}" was left out. {cause}'))
