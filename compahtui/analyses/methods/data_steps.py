"""The sentences on how a table was read, selected and pooled."""

from collections.abc import Iterator

from compahtui.analyses.methods.text import Sentence
from compahtui.core.data.matrix import Matrix, samples_of
from compahtui.core.words import counted, listed
from compahtui.files.opening import Opened
from compahtui.formats.spreadsheet.layout import split_treatment


def species_noun(opened: Opened) -> tuple[str, str]:
    """What the table's columns are, in the singular and the plural."""
    return ("taxon", "taxa") if opened.source.selection.aggregate_by else ("species", "species")


def data_sentences(opened: Opened) -> tuple[Sentence, ...]:
    return tuple(map(Sentence, _steps(opened)))


def _steps(opened: Opened) -> Iterator[str]:
    whole, data, selection = opened.unselected, opened.data, opened.source.selection
    samples = counted(len(samples_of(whole)), "sample")
    if isinstance(whole, Matrix):
        yield f"The data were a matrix of values between {samples}."
    else:
        yield f"The data were {counted(len(whole.species), 'species')} in {samples}."
    if treatments := opened.source.layout.treat:
        treated = [f'"{text}" as {value:g}' for text, value in map(split_treatment, treatments)]
        yield f"Entries that were not numbers were counted: {listed(treated, 20)}."
    if selection.where:
        yield f"Only samples with {listed(selection.where, 20)} were analysed."
    if selection.keep:
        yield f"Only {listed(selection.keep, 20)} {'was' if len(selection.keep) == 1 else 'were'} included."
    if selection.leave_out:
        verb = "was" if len(selection.leave_out) == 1 else "were"
        yield f"{listed(selection.leave_out, 20)} {verb} excluded."
    if selection.multiply_by:
        yield f"Values were multiplied by {selection.multiply_by}."
    if selection.aggregate_by and not isinstance(data, Matrix):
        taxa = counted(len(data.species), *species_noun(opened))
        yield f"Species were summed by {selection.aggregate_by}, giving {taxa}."
    if selection.pool_by:
        verb, pools = "averaged" if selection.pool == "mean" else "summed", len(samples_of(data))
        yield f"Samples were {verb} by {listed(selection.pool_by)}, giving {counted(pools, 'pooled sample')}."
