"""The sentences on how the table was built: read, combined, renamed, selected and pooled."""

from collections.abc import Iterator, Sequence

from compahtui.analyses.methods.text import Part, Sentence, aside, paper, sentence
from compahtui.core.data.assignments import named_samples
from compahtui.core.data.conditions import Condition, about
from compahtui.core.data.cover import SCALES
from compahtui.core.data.deriving import Rule
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.meanings import key_of
from compahtui.core.data.names import DROP, tidy_keys
from compahtui.core.data.selecting import sort_conditions, species_named
from compahtui.core.data.table import Table
from compahtui.core.words import counted, listed
from compahtui.files.opening import Opened
from compahtui.formats.spreadsheet.layout import split_treatment
from compahtui.render.taxon_names import are_species

_MOST = 20
"""How many names a sentence lists."""


def species_noun(opened: Opened) -> tuple[str, str]:
    """What the table's columns are, in the singular and the plural."""
    species = not opened.source.selection.aggregate_by and are_species(getattr(opened.data, "species", ()))
    return ("species", "species") if species else ("taxon", "taxa")


def _labelled(opened: Opened, names: Sequence[str]) -> list[str]:
    return [opened.label(name) for name in names]


def _conditions(opened: Opened, texts: Sequence[str]) -> str:
    known, said = [*map(key_of, opened.unselected.factors)], dict[object, list[str]]()
    for text in texts:
        each = Condition.parse(text, known)
        words = f"{opened.label(each.name)}{each.sign}{opened.label(each.value, each.name)}"
        # A sample needs only one of the values that a factor is to equal.
        said.setdefault(each.name.casefold() if each.sign == "=" else text, []).append(
            words if opened.labels else text
        )
    return listed([*map(" or ".join, said.values())], _MOST)


def data_sentences(opened: Opened) -> tuple[Sentence, ...]:
    """Return the methods' sentences on what was read, selected and pooled."""
    steps = (_read, _cells, _names, _species_file, _factors, _selected, _summed, _final_size)
    return tuple(sentence(part) for step in steps for part in step(opened))


def _were(names: Sequence[str]) -> str:
    return f"{listed(names, _MOST)} {'was' if len(names) == 1 else 'were'}"


def _read(opened: Opened) -> Iterator[Part]:
    whole = (opened.as_read or opened).data
    samples = counted(len(samples_of(whole)), "sample")
    if not isinstance(whole, Table):
        yield f"The data were a matrix of values between {samples}."
        return
    noun = ("species", "species") if are_species(whole.species) else ("taxon", "taxa")
    yield f"The data were {counted(len(whole.species), *noun)} in {samples}."
    if len(opened.parts) > 1:
        sizes = [
            f"{part.label} ({counted(len(samples_of(part.reading.data)), 'sample')})" for part in opened.parts
        ]
        yield (
            f"They were combined from {listed(sizes, _MOST)}, with {noun[1]} matched by name, and taken as "
            "absent from a source that did not list them."
        )
    if spent := about(opened.source.selection.where, opened.record_columns):
        yield f"Only records with {listed(spent, _MOST)} were counted."


def _cells(opened: Opened) -> Iterator[Part]:
    layouts = [part.source.layout for part in opened.parts]
    if treatments := dict.fromkeys(split_treatment(each) for layout in layouts for each in layout.treat):
        treated = [f'"{text}" as {value:g}'.replace('"*"', "any other") for text, value in treatments]
        yield f"Entries that were not numbers were counted: {listed(treated, _MOST)}."
    if any(layout.hidden == "skip" for layout in layouts):
        yield "Rows and columns that were hidden in the workbook were left out."
    for name, scale in SCALES.items():
        if labels := [part.label for part in opened.parts if part.source.layout.cover_scale == name]:
            where = "" if len(labels) == len(layouts) else f" in {listed(labels, _MOST)}"
            how = "as the middle of each class" if name == "braun-blanquet" else "as score^2.6 / 4"
            yield sentence(
                f"{scale.title} classes{where} were converted to percent cover {how}",
                aside(paper("Currall 1987") if name == "domin" else ""),
                f": {scale.table_text()}.",
            )


def _names(opened: Opened) -> Iterator[Part]:
    if not (renamed := opened.renamed):
        return
    keys = tidy_keys([*renamed, *renamed.values()]) if opened.source.selection.tidy_names else {}
    tidied = {old for old, new in renamed.items() if keys and keys[old] == keys[new]}
    if tidied:
        names = counted(len(tidied), "name")
        yield f"Names that differed only in capitals, spacing or an authority were merged ({names})."
    if changed := [f"{old} as {new}" for old, new in renamed.items() if old not in tidied and new != DROP]:
        yield f"Records were renamed, and summed with any of the same name: {listed(changed, _MOST)}."
    if dropped := [old for old, new in renamed.items() if new == DROP]:
        yield f"{_were(dropped)} excluded."


def _species_file(opened: Opened) -> Iterator[Part]:
    if not (match := opened.species_match):
        return
    yield f"The species' {_were(match.columns)} taken from {match.origin}, and matched by name."
    if match.by_genus:
        yield f"The values of the genus stood in for {listed(match.by_genus, _MOST)}."
    if match.unmatched:
        yield (
            f"The list lacked {counted(len(match.unmatched), 'taxon', 'taxa')}, with "
            f"{sum(each.percent for each in match.unmatched):.3g}% of the total abundance."
        )


def _factors(opened: Opened) -> Iterator[Part]:
    selection = opened.source.selection
    if added := opened.added_factors:
        yield (
            f"The variable{'s' * (len(added.names) > 1)} {_were(_labelled(opened, added.names))} "
            f"taken from {added.origin}, and matched to the samples by {added.matched_by}."
        )
    rules = [Rule.parse(text) for text in selection.derive]
    in_use = {name for name in named_samples(selection.assign) if about(selection.where, [name])}
    if assigned := [
        name for name in named_samples(selection.assign) if name in {*in_use, *selection.pool_by}
    ]:
        yield f"The levels of {listed(assigned)} were assigned sample by sample."
    if selection.merge_levels:
        merged = listed(selection.merge_levels)
        yield f"Levels of {merged} that differed only in capitals or spacing were merged."
    for rule in rules:
        replaces = rule.name.casefold() in map(str.casefold, rule.sources)
        yield f"{rule.name} was {'replaced by' if replaces else 'derived as'} {rule.in_words()}."


def _selected(opened: Opened) -> Iterator[Part]:
    whole, selection = opened.unselected, opened.source.selection
    spent = [*about(selection.where, opened.record_columns), *opened.measured_conditions]
    of_samples, of_species = sort_conditions(whole, [text for text in selection.where if text not in spent])
    if of_samples:
        yield f"Only samples with {_conditions(opened, of_samples)} were analysed."
    if labels := selection.leave_out_sample:
        yield f"Sample{'s' * (len(labels) > 1)} {_were(labels)} excluded."
    if not isinstance(whole, Table):
        return
    if of_species:
        yield f"Only species with {listed(of_species, _MOST)} were included."
    if selection.keep:
        yield f"Only {_were(_species(whole, selection.keep))} included."
    if selection.leave_out:
        yield f"{_were(_species(whole, selection.leave_out))} excluded."


def _species(table: Table, wanted: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for each in wanted for name in species_named(table.species, each)))


def _summed(opened: Opened) -> Iterator[Part]:
    selection = opened.source.selection
    if selection.multiply_by:
        yield f"Values were multiplied by {selection.multiply_by}."
    if selection.divide_by:
        yield f"Values were divided by {selection.divide_by}."
    if selection.aggregate_by:
        yield f"Species were summed by {selection.aggregate_by}."
    if selection.pool_by:
        verb = "averaged" if selection.pool == "mean" else "summed"
        yield f"Samples were {verb} by {listed(_labelled(opened, opened.pooled_by))}."
    if opened.averaged:
        yield f"{_were(_labelled(opened, opened.averaged))} averaged over the samples of each pool."
    if opened.measured_conditions:
        yield f"Only samples with {listed(opened.measured_conditions, _MOST)} were analysed."


def _final_size(opened: Opened) -> Iterator[Part]:
    data = opened.data
    if _size(data) == _size((opened.as_read or opened).data):
        return
    samples = counted(len(samples_of(data)), "pooled sample" if opened.source.selection.pool_by else "sample")
    if isinstance(data, Table):
        yield f"The final table had {counted(len(data.species), *species_noun(opened))} in {samples}."
    else:
        yield f"The final matrix had {samples}."


def _size(data: Data) -> tuple[int, ...]:
    return data.values.shape if isinstance(data, Table) else (len(data.labels),)
