"""The report's account of the survey: its size, its leading taxa, its factors, and its odd samples."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from compahtui.analyses.execute import Store, inputs_of
from compahtui.analyses.findings import is_noun, noun, plural
from compahtui.analyses.inputs import data_design
from compahtui.analyses.methods.data_steps import species_noun
from compahtui.core.data.combining import SOURCE
from compahtui.core.data.counts import are_whole
from compahtui.core.data.matrix import Matrix, samples_of
from compahtui.core.data.meanings import PLACES
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import Variable, as_number, variables
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.errors import CompahError
from compahtui.core.models.cells import empty_cells
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import QUIET
from compahtui.core.suitability import holds_presences
from compahtui.core.words import counted, listed
from compahtui.files.opening import Opened
from compahtui.formats.vocabulary import is_remark
from compahtui.project.labels import labelled
from compahtui.project.outcome import Outcome
from compahtui.project.page_tables import number_text
from compahtui.project.reading import Project
from compahtui.render.views import Listing

_THIN, _FAR_OUT, _FEWEST_FOR_FENCE, _MOST_LEVELS, _FEW_VALUES = 0.1, 3, 8, 8, 5


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else number_text(float(value))


def _span(values: Floats) -> str:
    low, high = _amount(values.min()), _amount(values.max())
    return low if low == high else f"{low} to {high}"


def size_sentences(opened: Opened) -> Iterator[str]:
    table, samples = opened.data, counted(len(samples_of(opened.data)), "sample")
    if not isinstance(table, Table):
        yield f"The data are a matrix of values between {samples}."
        return
    words, totals, present = species_noun(opened), table.values.sum(axis=0), table.values != 0
    if table.values.min() < 0 or not totals.any():
        yield f"The table has {len(table.species):,} columns of values for {samples}."
        return
    found, amounts = present.any(axis=0).sum(), not holds_presences(table)
    yield (
        f"The survey found {counted(found, *words)} in {samples}, with {_span(present.sum(axis=1))} "
        "in a sample."
    )
    if amounts:
        whole = f", and came to {_amount(totals.sum())} in all" * are_whole(table.values)
        yield f"The samples' totals ranged from {_span(table.values.sum(axis=1))}{whole}."
    shares = 100 * totals / (totals.sum() if amounts else len(table.samples))
    leading = [
        f"{table.species[k]} ({shares[k]:.0f}%)" for k in np.argsort(-totals, kind="stable")[: min(found, 3)]
    ]
    which = "abundant, by their share of the total," if amounts else "frequent, by the share of samples,"
    yield f"The most {which} were {listed(leading)}."
    if once := int((present.sum(axis=0) == 1).sum()):
        yield f"Of the {words[1]}, {once:,} {'was' if once == 1 else 'were'} found in one sample only."


def outlying_samples(matrix: Matrix) -> Labels:
    """Return those whose nearest neighbour is beyond Tukey's outer fence, 3 interquartile ranges out."""
    sign, count = -1 if matrix.kind == "similarity" else 1, len(matrix.labels)
    nearest = np.array([np.nanmin(sign * matrix.row(row, np.nan)) for row in range(count)])
    low, high = np.percentile(nearest, [25, 75])
    beyond = (nearest > high + _FAR_OUT * (high - low)) & (high > low) & (count >= _FEWEST_FOR_FENCE)
    return pick(matrix.labels, np.flatnonzero(beyond))


def odd_samples(table: Table, pipeline: Pipeline | None) -> str:
    """Return sentences on the empty and the thin samples, and those that `pipeline` left out or set apart."""
    totals = np.abs(table.values).sum(axis=1)
    thin = (totals > 0) & (totals < _THIN * np.median(totals))
    matrix = pipeline.matrix if pipeline else None
    kinds = {
        ("Empty", ""): pick(table.samples, np.flatnonzero(totals == 0)),
        ("Thin", ", with under a tenth of the median total"): pick(table.samples, np.flatnonzero(thin)),
        ("Outlying", ", unusually far from any other"): outlying_samples(matrix) if matrix else (),
    }
    said = [
        f"{kind} sample{'s' * (len(names) > 1)}{why}: {listed(names, 8)}."
        for (kind, why), names in kinds.items()
        if names
    ]
    said += _left_out(kinds["Empty", ""], pipeline) if pipeline else []
    return " ".join(said) or f"No sample is empty{', thin or outlying' if matrix else ' or thin'}."


def _left_out(empty: Labels, pipeline: Pipeline) -> list[str]:
    gone = [each for each in pipeline.dropped if each.kind == "sample"]
    others = [f"{each.label} ({each.reason})" for each in gone if each.label not in empty]
    which = [f"the empty sample{'s' * (len(empty) > 1)}"] * (len(others) < len(gone)) + others
    return [f"Comparisons of the community leave out {listed(which, 8)}."] if gone else []


def _described(factor: Variable, samples: Labels) -> str:
    measured = factor.meaning == "measurement" and len(factor.levels) > _FEW_VALUES
    if (
        factor.kind == "number"
        and factor.meaning not in PLACES
        and (measured or len(factor.levels) > _MOST_LEVELS)
    ):
        numbers = factor.numbers(samples)[~factor.missing]
        decimals = max(0, 2 - math.floor(math.log10(np.ptp(numbers) or 1))) * (not are_whole(numbers))
        low, middle, high = (number_text(each, decimals) for each in np.percentile(numbers, [0, 50, 100]))
        text = f"{low} to {high}, median {middle}"
    else:
        sizes = np.bincount(factor.codes[~factor.missing])
        if len(sizes) > _MOST_LEVELS:
            text = f"{len(sizes):,} levels, each of {_span(sizes.astype(float))} samples"
        else:
            levels = list(zip(factor.levels, sizes, strict=True))
            if factor.kind == "number":
                levels.sort(key=lambda each: as_number(each[0]) or 0)
            text = ", ".join(f"{level} ({size})" for level, size in levels)
    return text + f"; {factor.missing.sum():,} missing" * bool(factor.missing.any())


def factors_listing(opened: Opened) -> Listing:
    """Return what describes the samples, without the columns that only name them or hold notes."""
    samples = samples_of(opened.data)
    rows = [
        (each.name, _described(each, samples))
        for each in variables(opened.data.factors)
        if each.name != SOURCE
        and each.meaning not in ("id", "replicate")
        and not is_remark(each.name)
        and 1 < len(each.levels) < len(samples) + (each.kind == "number")
    ]
    caption = "The factors and variables that describe the samples."
    return Listing("Survey", ("Name", "Levels (and their samples), or range"), rows, caption=caption)


def _one_level(name: str) -> str:
    return noun(name) if is_noun(name) else f"level of {name}"


def design_sentences(design: SurveyDesign) -> Iterator[str]:
    """Say which factors the survey has, how they nest, and what is taken as a replicate."""
    if design.independent:
        yield "The samples were declared independent of one another."
    if not design.variables:
        return
    counts = {name: f"{design.count([name]):,} {plural(name)}" for name in design.variables}
    crossed = " crossed with ".join(text for name, text in counts.items() if not design.parents[name])
    nested = [
        f"{counts[name]} nested in {'them' if len(counts) == 2 else 'the ' + plural(of[-1])}"
        for name, of in design.parents.items()
        if of
    ]
    finest = [name for name in counts if not any(name in of for of in design.parents.values())]
    sizes = _span(np.bincount(design.cells(design.variables)).astype(float))
    yield f"The design has {', with '.join(filter(None, [crossed, listed(nested)]))}."
    cell = f"combination of {listed([*map(noun, finest)])}" if len(finest) > 1 else _one_level(finest[0])
    cell += " that was sampled" * bool(empty_cells(design.model, design.model.terms[-1])[0])
    yield f"There {'is 1 sample' if sizes == '1' else f'are {sizes} samples'} for each {cell}."
    if random := [_one_level(name) for name in design.variables if name in design.random]:
        yield f"Samples of the same {' or '.join(random)} are not counted as independent replicates."
    if not design.declared:
        yield (
            "This design was inferred from the table, and a finding is given only where every plausible "
            "design agrees."
        )


@dataclass(frozen=True)
class Survey:
    opened: Opened
    """Under the project's labels."""
    paragraphs: list[str]
    factors: Listing
    said: Sequence[Notice]
    """The warnings that the paragraphs make needless."""


def _first_pipeline(outcomes: Sequence[Outcome], store: Store) -> Pipeline | None:
    """Return the comparison of the samples that an entry has made already, if any has."""
    for request in (each.entry.request for each in outcomes):
        if request.spec.takes_options and not request.options.r_mode:
            with suppress(CompahError):
                return inputs_of(request, store=store).pipeline(QUIET)
    return None


def describe_survey(project: Project, outcomes: Sequence[Outcome], store: Store) -> Survey | None:
    """Describe the data of [data]; or if no entry reads those files, the first entry's."""
    if not (read := [each.opened for each in outcomes if each.opened]):
        return None
    opened = read[0]
    if project.source and any(each.source.parts() == project.source.parts() for each in read):
        with suppress(CompahError):
            opened = store.open(project.source)[0]
    of_whole = [each for each in outcomes if each.opened is opened]
    with suppress(CompahError):
        opened = labelled(opened, project.labels)
    pipeline = _first_pipeline(of_whole, store)
    odd = [odd_samples(opened.data, pipeline)] if isinstance(opened.data, Table) else []
    said = [each for each in pipeline.notices if each.code == "samples-dropped"] if pipeline else []
    # An undeclared design depends on what is tested, and a test may lack some of the samples.
    tested = [
        each.printed.design for each in of_whole if each.printed and each.printed.design and each.findings
    ]
    design = max(tested, key=lambda each: len(each.labels), default=None) or data_design(opened)
    paragraphs = " ".join([*size_sentences(opened), *odd]), " ".join(design_sentences(design))
    return Survey(opened, [*filter(None, paragraphs)], factors_listing(opened), said)
