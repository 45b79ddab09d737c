"""The report of a run. It holds no date or timing, so its own command line makes it again byte for byte."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from compahtui.analyses.run.run import Run, group_views
from compahtui.core.data.table import Table, positions_of
from compahtui.core.options import ONLY_FOR_TABLES, Options
from compahtui.core.pipeline import Pipeline
from compahtui.core.settings import Coded, Setting
from compahtui.core.words import counted
from compahtui.render.contents import size_text
from compahtui.render.tables import dropped_listing, fusions_listing, table_grid
from compahtui.render.text.command_lines import command_lines
from compahtui.render.text.dendrogram import classed_tree
from compahtui.render.text.lines import view_lines
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.triangle import triangle_lines
from compahtui.render.text.widths import cell_width, wrap
from compahtui.render.views import Cell, Listing, NumberGrid
from compahtui.version import __version__

WIDTH, PROSE_WIDTH = 132, 78
_PRINTED_TABLES = {"edited": "predd", "transformed": "prtrd", "standardized": "prstd"}
Section = tuple[str, Iterable[str]]


def report_lines(run: Run, *, ascii_only: bool = False) -> Iterator[str]:
    """Lines of at most 132 columns, made one at a time. `ascii_only` keeps the command true in ASCII."""
    yield "=" * PROSE_WIDTH
    yield from _prose(f"compahtui {__version__}: cluster analysis of {run.opened.source.title}")
    yield "=" * PROSE_WIDTH
    for title, lines in _sections(run, ascii_only):
        yield ""
        yield from _prose(title.upper())
        yield ""
        yield from lines


def _sections(run: Run, ascii_only: bool) -> Iterator[Section]:
    pipeline, view = run.pipeline, run.tree_view()
    yield "Data", _about_the_data(run)
    yield "Options", _options(run)
    yield "To repeat this run", command_lines(run.request.words(), PROSE_WIDTH, WIDTH, ascii_only=ascii_only)
    if run.notices:
        warnings = (f"{notice.message} [{notice.code}]" for notice in run.notices)
        yield "Warnings", (line for warning in warnings for line in _hanging(warning, "! "))
    if pipeline.prepared:
        yield "Totals", _totals(pipeline)
        dropped = dropped_listing(pipeline.dropped)
        yield "Dropped", _body(dropped) if dropped.rows else dropped.notes
        for stage, table in pipeline.prepared.stages.items():
            if run.options.choice(_PRINTED_TABLES[stage]).prints:
                yield f"{stage} data", _body(table_grid(table, ""))
    if pipeline.matrix and run.options.choice("prsmm").prints:
        yield "Matrix", _matrix(pipeline)
    if view:
        yield "Fusions", _fusions(pipeline)
        if run.options.ptree:
            yield "Tree", classed_tree(view, pipeline.options)
    for listing in group_views(run, view):
        # A few columns can wrap their text to fit a narrow window; more need the whole width.
        yield listing.title, _body(listing, PROSE_WIDTH if len(listing.headings) <= 4 else WIDTH)
    methods = run.result().methods
    yield "Methods", _prose(methods.text)
    yield "References", (line for reference in methods.references for line in _hanging(reference, "", 4))


def _prose(text: str) -> list[str]:
    return wrap(text, PROSE_WIDTH)


def _hanging(text: str, lead: str, indent: int = 0) -> Iterator[str]:
    indent = indent or len(lead)
    for number, line in enumerate(wrap(text, PROSE_WIDTH - indent)):
        yield (" " * indent if number else lead) + line


def _body(view: Listing | NumberGrid, width: int = WIDTH) -> Iterator[str]:
    """A table without its title, which heads the section, and with its notes as narrow as other prose."""
    yield from view_lines(replace(view, title="", notes=()), width)
    for note in view.notes:
        yield ""
        yield from _prose(note)


def _about_the_data(run: Run) -> Iterator[str]:
    opened, data = run.opened, run.opened.data
    details = [
        ("File", opened.source.title),
        ("Title", data.title),
        ("SHA-256", opened.checksum),
        ("Holds", size_text(data)),
        ("Factors", ", ".join(data.factors)),
        *(("" if place else "Read as", sentence) for place, sentence in enumerate(opened.reading)),
    ]
    for name, text in details:
        if text:
            yield from _hanging(text, name.ljust(9))


def _options(run: Run) -> Iterator[str]:
    """Every option, then those of the grouping that were set."""
    declared, grouping = Options.declared(), run.grouping
    rows = [(each.label, *_option_value(each, run)) for each in declared.values()]
    for name, value in grouping.differences().items():
        rows.append((grouping.declared()[name].label, grouping.declared()[name].text(value), ""))
    resemblance = run.pipeline.resemblance
    if resemblance and resemblance.cmzero is not None:
        rows.append(("CMZERO used", f"{resemblance.cmzero:.6g}", "A fifth of the smallest value above 0"))
    margin = max(len(label) for label, _, _ in rows) + 2
    for label, value, meaning in rows:
        yield from _hanging(f"{value:8}  {meaning}".rstrip(), label.ljust(margin))


def _option_value(option: Setting, run: Run) -> tuple[str, str]:
    """The value as COMM.DAT has it, and what that means here."""
    options, value = run.options, getattr(run.options, option.name)
    text, meaning = option.text(value) or "none", ""
    if isinstance(option.kind, Coded):
        text, meaning = str(value), option.kind.find(value).title
    elif option.name == "stand":
        text, meaning = (
            option.text(value) or "0",
            "; then ".join(step.title for step in options.standardizations) or "None",
        )
    elif value == "auto" and run.pipeline.consensus:
        meaning = f"The consensus m is {run.pipeline.options.m}"
    if option.name in ONLY_FOR_TABLES and not run.pipeline.prepared:
        meaning = f"{meaning} (not used on a distance matrix)"
    elif not options.applies(option.name):
        meaning = f"{meaning} (not used)"
    return text, meaning.strip()


def _totals(pipeline: Pipeline) -> Iterator[str]:
    assert pipeline.prepared and isinstance(pipeline.data, Table)
    data, kept = pipeline.data, pipeline.prepared.standardized
    used = data.keep_samples(positions_of(kept.samples, data.samples)).keep_species(
        positions_of(kept.species, data.species)
    )
    rows = [
        (name, len(table.samples), len(table.species), float(table.values.sum()))
        for name, table in (("As read", data), ("Analysed", used))
    ]
    yield from _body(Listing("", ("", "Samples", "Species", "Total"), rows))
    by_sample, by_species = ("Sample", "Total", "Species"), ("Species", "Total", "Samples")
    for headings, table in ((by_sample, data), (by_species, data.transposed())):
        if pipeline.options.choice("predd").prints or (headings is by_species) == pipeline.options.r_mode:
            yield ""
            yield from _body(_folded_totals(table, headings))


def _folded_totals(table: Table, headings: tuple[str, str, str]) -> Listing:
    """Each row's total and count of non-zero values, in as many columns as an 80-column terminal holds."""
    totals, filled = table.values.sum(axis=1).tolist(), np.count_nonzero(table.values, axis=1).tolist()
    texts = column_texts([*totals, "Total"])
    width = max(map(len, texts))
    entries: list[tuple[Cell, ...]] = list(
        zip(table.samples, (text.rjust(width) for text in texts), filled, strict=False)
    )
    need = max(map(cell_width, (*table.samples, headings[0]))) + width + 13
    depth = -(-len(entries) // max(1, min((PROSE_WIDTH + 2) // need, len(entries) // 8)))
    rows = [[cell for entry in entries[row::depth] for cell in entry] for row in range(depth)]
    return Listing("", headings * (len(rows[0]) // 3), rows)


def _matrix(pipeline: Pipeline) -> Iterator[str]:
    assert pipeline.matrix
    yield from _prose(f"{pipeline.options.index.title}, for {counted(len(pipeline.matrix.lower), 'pair')}.")
    yield ""
    yield from triangle_lines(pipeline.matrix, WIDTH)


def _fusions(pipeline: Pipeline) -> Iterator[str]:
    assert pipeline.clustering
    yield from _body(fusions_listing(pipeline.clustering.tree, pipeline.options.index))
    r = pipeline.clustering.cophenetic_r
    yield f"Cophenetic correlation: {'undefined, since the levels do not vary' if r is None else f'{r:.4f}'}"
