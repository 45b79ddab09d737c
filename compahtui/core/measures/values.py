"""A measure's value in each sample, and measures as variables."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.conditions import Condition, about, meeting
from compahtui.core.data.matching import suggestion
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.meanings import key_of
from compahtui.core.data.selecting import species_named, with_label
from compahtui.core.data.table import Factors, Labels, Table, pick, positions_of
from compahtui.core.data.variables import Variable, variable
from compahtui.core.diversity.indices import Column, diversity
from compahtui.core.diversity.rarefaction import expected_species
from compahtui.core.errors import DataError, OptionError
from compahtui.core.measures import biotic, syntax
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, exact_number, listed

WARNINGS = {
    "unscored": "In some samples, more than 20% of the individuals belong to species without a score.",
    "measure-shadowed": "A variable or a species has the name of an index, such as N, and was used.",
    "absent-taxon": "One of several taxa that a measure names is not in the table, and adds nothing.",
}
MOST_UNSCORED = 20
"""Percent of a sample's individuals."""


@dataclass(frozen=True, eq=False)
class Measure:
    """One number for each sample, with NaN where a sample has none."""

    name: str
    """Its key in results: the name that the user gave it, or else as it is written."""
    title: str
    """What a sentence calls it."""
    form: str
    """One of "index", "rarefied", "species" and "variable", or the function."""
    values: Floats
    limits: tuple[float, float] = (0, math.inf)
    """The values that are possible."""
    definition: str = ""
    """What it is, to follow "X was"; empty where the title says it."""
    symbol: str = ""
    column: str = ""
    """The variable that it is, if it is one."""
    species: Labels = ()
    """The species that its title names."""
    classes: biotic.Classes | None = None
    unscored: Floats | None = None
    """For a score, the percent of each sample's individuals whose species has no value."""
    notices: tuple[Notice, ...] = ()


def _spelling(names: Iterable[str], text: str) -> str | None:
    """The name that is this text in any letter case, or was before a project gave it a label."""
    alike = [name for name in names if text.casefold() in (name.casefold(), key_of(name).casefold())]
    return next((name for name in alike if name == text), alike[0] if alike else None)


def is_measure(data: Data, text: str) -> bool:
    """Return whether a text is an index, a function or a species of these data."""
    return isinstance(data, Table) and (syntax.is_formula(text) or bool(_spelling(data.species, text)))


def measures_of(data: Data, texts: Iterable[str]) -> list[Measure]:
    """Return the measures that are written as MEASURE or NAME=MEASURE, or several as leading(12)."""
    found: dict[str, Measure] = {}
    for text in dict.fromkeys(texts):
        plain = _spelling([*data.factors, *getattr(data, "species", ())], text)
        name, written = ("", text) if plain else syntax.split_named(text)
        call = syntax.split_call(written)
        several = _leading(_table(data, text), call[1]) if call and call[0] == "leading" else None
        for each in several or [measure(data, written)]:
            named = replace(each, name=name, title=name, symbol="") if name and not several else each
            if name and not each.definition:
                named = replace(named, definition=each.title)
            earlier = found.setdefault(named.name, named)
            if not np.array_equal(earlier.values, named.values, equal_nan=True):
                raise OptionError(f"Two measures are called {named.name}. Name one, as in Other={written}.")
    return list(found.values())


def measure(data: Data, text: str) -> Measure:
    """Return one measure. A number or a species of the data wins a name that an index has too."""
    text = text.strip().strip("`")
    factor = _spelling(data.factors, text)
    if factor and (variable(data.factors, factor).kind == "number" or not is_measure(data, text)):
        values = variable(data.factors, factor).numbers(samples_of(data))
        return Measure(
            factor, factor, "variable", values, _limits(values), column=factor, notices=_shadowing(factor)
        )
    table = _table(data, text)
    if name := _spelling(table.species, text):
        values = table.values[:, table.species.index(name)]
        return Measure(
            name, name, "species", values, _limits(values), species=(name,), notices=_shadowing(name)
        )
    if not syntax.is_formula(text):
        known = [*syntax.INDEX_NAMES, *table.factors, *table.species]
        near = suggestion(text, known)
        hint = near if near.startswith("Did") else f"A measure is {syntax.FORMS}."
        if text.casefold() in ("ambi", "m-ambi", "mambi"):
            hint = f"Name the column of groups, as in {text.lower()}(Group), from {ref('species_file')}."
        raise OptionError(f'There is no measure, species or variable "{text}". {hint}')
    if (table.values < 0).any():
        raise DataError(f"{text} needs abundances, and the table has values below 0. Correct them.")
    if not (call := syntax.split_call(text)):
        return index_measure(table, text)
    if call[0] == "leading":
        raise OptionError(f"{text} is several measures, and one is needed here. Name a species instead.")
    return (_of_taxa if call[0] in syntax.OF_TAXA else _of_scores)(table, text, *call)


def _limits(values: Floats) -> tuple[float, float]:
    """A measure is taken to start at 0, unless it has a value below that."""
    return -math.inf if (values < 0).any() else 0, math.inf


def _table(data: Data, text: str) -> Table:
    if not isinstance(data, Table):
        raise DataError(
            f'"{text}" is no variable, and a distance matrix has no abundances to measure. Open the table.'
        )
    return data


def _shadowing(name: str) -> tuple[Notice, ...]:
    if not (index := syntax.index_named(name)) or len(name) > 1:
        return ()
    message = f"{name} is the column of that name. For {index.title.lower()}, write {index.field}."
    return (Notice("measure-shadowed", message),)


def whole_samples(values: Floats) -> Bools:
    """Return which samples hold counts. Where most hold fractions, the rest are whole only by chance."""
    fractional = np.asarray((np.abs(values - np.rint(values)) > 1e-13 * values).any(axis=1))
    return ~fractional & (not fractional.any() or 2 * fractional.sum() < values.any(axis=1).sum())


def index_measure(table: Table, text: str) -> Measure:
    """Return a diversity index by its name, whatever the table's columns are called."""
    whole = whole_samples(table.values)
    values = np.where(whole[:, None], np.rint(table.values), table.values)
    if size := syntax.rarefied_size(text):
        expected = np.full(len(values), np.nan)
        expected[whole] = expected_species(values[whole], size)
        return replace(as_measure(size, expected), name=text)
    index = syntax.index_named(text)
    assert index
    indices = diversity(values, 2 if index.short.endswith("bits") else math.e, whole)
    found = as_measure(index.field, getattr(indices, index.field))
    return replace(found, name=text.upper() if len(text) == 1 else text, symbol=index.short)


def as_measure(column: Column, values: Floats) -> Measure:
    """Return the values of a field of `Diversity`, or of E(Sn), under their usual name."""
    if isinstance(column, int):
        words = f"the number of species expected among {column:,} individuals"
        return Measure(f"ES{column}", f"E(S{column})", "rarefied", values, (1, column), words)
    index = syntax.INDICES[column.replace("_", "-")]
    limits = int(column.startswith("hill")), 1 if column.startswith(("pielou", "simpson")) else math.inf
    return Measure(index.short[:1] or column, index.title, "index", values, limits, symbol=index.short)


def _column(table: Table, name: str) -> Variable:
    if not (known := _spelling(table.taxonomy, name.strip().strip("`"))):
        choices = f"Choose from: {', '.join(table.taxonomy)}. Or add" if table.taxonomy else "Add"
        raise DataError(
            f'No column "{name}" describes the species. {choices} one with {ref("species_file")}.'
        )
    return Variable(known, table.taxonomy[known])


def _taxa(table: Table, text: str) -> tuple[Bools, str, list[Notice]]:
    """Which species the argument of `count` names, and what to call them."""
    if _spelling(table.species, text) or not re.search("[=<>]", text):
        parts, column = [text] if _spelling(table.species, text) else text.split("|"), None
    else:
        try:
            condition = Condition.parse(text, table.taxonomy)
        except ValueError:
            raise OptionError(f'"{text}" names no taxa. Write it as Order=Diptera, or Capitella*.') from None
        columns = with_label(table.taxonomy, "Species", table.species)
        column = condition.name if about([text], columns) else _column(table, condition.name).name
        parts = condition.value.split("|")
        if condition.sign != "=":
            tests = [f"`{column}`{condition.sign}{part}" for part in parts]
            return meeting(tests, columns, "species")[0], f"species with {text}", []
    chosen, absent = np.zeros(len(table.species), dtype=bool), dict[str, DataError]()
    alike: list[Notice] = []
    for part in (part.strip() for part in parts):
        try:
            if column:
                meets, alike = meeting([f"`{column}`={part}"], columns, "species")
                chosen |= meets
            else:
                chosen[positions_of(species_named(table.species, part), table.species)] = True
        except DataError as error:
            absent[part] = error
    if not chosen.any():
        raise next(iter(absent.values()))
    # A survey may well lack one of the three orders of %EPT.
    notices = [Notice("absent-taxon", f"{each.template} It adds nothing here.") for each in absent.values()]
    plain = all(len(part) > 3 and part.strip().isalpha() for part in parts)
    names = listed([part.strip() for part in parts], 4)
    return chosen, names if plain or not column else f"{column} {names}", notices + alike


def _of_taxa(table: Table, text: str, function: str, argument: str) -> Measure:
    chosen, called, notices = _taxa(table, argument)
    part, totals = table.values[:, chosen], table.values.sum(axis=1)
    if function == "count":
        values, title, words = part.sum(axis=1), f"Abundance of {called}", "the total abundance"
    elif function == "percent":
        values = np.minimum(100 * part.sum(axis=1) / np.where(totals > 0, totals, np.nan), 100)
        title, words = f"Percent {called}", "the percentage of a sample's abundance"
    else:
        values, title, words = (part > 0).sum(axis=1).astype(float), f"Richness of {called}", "the number"
    highest = 100 if function == "percent" else math.inf
    definition = f"{words} of the taxa {argument} ({chosen.sum():,} in the table)"
    return Measure(text, title, function, values, (0, highest), definition, notices=tuple(notices))


def _leading(table: Table, argument: str) -> list[Measure]:
    """The most abundant species, or taxa of a rank, each as a measure."""
    if not (found := re.fullmatch(r"([1-9]\d{0,5})(?:\s*[,; ]\s*(.+))?", argument)):
        raise OptionError(f"leading({argument}) needs a number, as in leading(12) or leading(12; Family).")
    rank = _column(table, found[2]) if found[2] else None
    names, codes = (rank.levels, rank.codes) if rank else (table.species, np.arange(len(table.species)))
    totals = np.bincount(codes + 1, table.values.sum(axis=0), len(names) + 1)[1:]
    order = [place for place in np.argsort(-totals, kind="stable")[: int(found[1])] if totals[place] > 0]
    if not order:
        raise DataError(f"leading({argument}) finds no taxon with any individuals. Choose another column.")
    italic = not rank or rank.name.casefold() == "genus"
    return [
        Measure(name, name, "species", table.values[:, codes == place].sum(axis=1), species=(name,) * italic)
        for place, name in zip(order, pick(names, order), strict=True)
    ]


_REFERENCE = re.compile(r"[\s,;]+(AMBI|H|S)['′]?\s*=\s*(\d+\.?\d*|\.\d+)(?=[\s,;]|$)", re.IGNORECASE)


def _of_scores(table: Table, text: str, function: str, argument: str) -> Measure:
    given = {name.upper(): float(number) for name, number in _REFERENCE.findall(argument)}
    column = _column(table, _REFERENCE.sub("", argument) if function == "m-ambi" else argument)
    scores = biotic.species_scores(column, table.species, groups=function.endswith("ambi"))
    if np.isnan(scores).all():
        raise DataError(f"No species has a value of {column.name}. Check {ref('species_file')}.")
    values, present, name = table.values, (table.values > 0).astype(float), column.name
    totals, span = values.sum(axis=1), (float(np.nanmin(scores)), float(np.nanmax(scores)))
    if function == "weighted":
        words = f"the mean of the species' {name}, weighted by their abundance"
        made = Measure(
            text, f"Weighted mean {name}", function, biotic.weighted_mean(values, scores), span, words
        )
    elif function == "average":
        words = f"the mean of {name} over the species present"
        made = Measure(text, f"Average {name}", function, biotic.weighted_mean(present, scores), span, words)
    elif function == "sum":
        words = f"the sum of {name} over the species present"
        made = Measure(
            text, f"Total {name}", function, present @ np.nan_to_num(scores), _limits(scores), words
        )
    elif function == "ambi":
        words = f"computed from the ecological groups in the column {name}"
        made = Measure(text, "AMBI", function, biotic.ambi(values, scores), (0, biotic.AZOIC), words)
        made = replace(made, classes=biotic.AMBI_CLASSES)
    else:
        ratios, high = biotic.m_ambi(values, scores, given)
        words = (
            f"computed from the ecological groups in the column {name}, with high status at AMBI = "
            f"{high['AMBI']:.3g}, H′ = {high['H']:.3g} bits and S = {high['S']:g}"
        )
        made = Measure(
            text, "M-AMBI", function, ratios, _limits(ratios), words, classes=biotic.M_AMBI_CLASSES
        )
    unscored = 100 * values[:, np.isnan(scores)].sum(axis=1) / np.where(totals > 0, totals, np.nan)
    return replace(made, unscored=unscored, notices=tuple(_unscored(table, name, scores, unscored)))


def _unscored(table: Table, column: str, scores: Floats, percent: Floats) -> Iterator[Notice]:
    if not len(doubtful := np.flatnonzero(percent > MOST_UNSCORED)):
        return
    lost = table.values[doubtful].sum(axis=0) * np.isnan(scores)
    leading = pick(table.species, np.argsort(-lost, kind="stable")[: min(3, np.count_nonzero(lost))])
    samples = f"{counted(len(doubtful), 'sample')} (up to {np.nanmax(percent):.0f}%)"
    yield Notice(
        "unscored",
        f"More than {MOST_UNSCORED}% of the individuals have no {column} in {samples}, whose scores are "
        f"unreliable: {listed(pick(table.samples, doubtful))}. Start by giving {listed(leading)} a value.",
    )


def with_measures(
    factors: Factors, labels: Labels, data: Data, names: Iterable[str]
) -> tuple[Factors, list[Notice]]:
    """Return `factors` with one more for each name that is no factor but a measure of `data`, and warnings.

    `factors` describe the samples `labels`, which are some or all of those of `data`.
    """
    added, notices = dict(factors), list[Notice]()
    for name in names:
        if not _spelling(added, name) and is_measure(data, name):
            each = measure(replace(data, factors={}), name)
            values = each.values[positions_of(labels, samples_of(data))].tolist()
            added[each.name] = tuple("" if math.isnan(value) else exact_number(value) for value in values)
            notices += each.notices
    return added, notices
