"""The decisions on species' names that the Names screen collects, and what they come to."""

from collections.abc import Mapping
from dataclasses import dataclass

from compahtui.core.data.names import DROP, final_names, look_alikes, split_renaming
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.files.building.naming import with_typed_names
from compahtui.files.opening import Opened
from compahtui.files.overview import source_totals
from compahtui.files.source import Selection


@dataclass(frozen=True)
class NameRow:
    name: str
    like: str = ""
    """The name above that it looks like, if any."""
    reason: str = ""


class NameChoices:
    """Every name as it was read. The decisions are the selection's `rename` and `tidy_names`."""

    def __init__(self, opened: Opened) -> None:
        table = (opened.as_read or opened).data
        if not isinstance(table, Table):
            raise DataError("A distance or similarity matrix has no species to name. Open the table.")
        self.species, self._filed = table.species, opened.filed_names
        self.sources = tuple(part.label for part in opened.parts) if len(opened.parts) > 1 else ("Total",)
        self.totals = dict(zip(table.species, source_totals(opened, table).T, strict=True))
        self._pairs = {pair.name: pair for pair in look_alikes(table.species)}
        self._earlier: list[Selection] = []
        self._take(opened.source.selection)

    def _take(self, selection: Selection) -> None:
        renamings = with_typed_names(self._filed, selection, self.species, strict=False)
        final = final_names(self.species, renamings, tidy=selection.tidy_names)
        if set(final) == {DROP}:
            raise DataError("That would drop every species.")
        self.selection, self.final = selection, dict(zip(self.species, final, strict=True))

    def _head(self, name: str) -> str:
        met = [name]
        while met[-1] in self._pairs and self._pairs[met[-1]].other not in met:
            met.append(self._pairs[met[-1]].other)
        return met[-1]

    def look_alike_rows(self) -> list[NameRow]:
        """Each name that others look like, followed by those others."""
        groups: dict[str, list[NameRow]] = {}
        for name, pair in self._pairs.items():
            head = self._head(name)
            groups.setdefault(head, [NameRow(head)]).append(NameRow(name, pair.other, pair.reason))
        return [row for head in sorted(groups, key=str.casefold) for row in groups[head]]

    def all_rows(self) -> list[NameRow]:
        return [NameRow(name) for name in sorted(self.species, key=str.casefold)]

    @property
    def changes(self) -> dict[str, str]:
        """The final name of each species that has another."""
        return {old: new for old, new in self.final.items() if old != new}

    @property
    def for_file(self) -> dict[str, str]:
        """The changes, and what the names file in use says of species that these data lack."""
        return {old: new for old, new in self._filed.items() if old not in self.final} | self.changes

    @property
    def apart(self) -> int:
        """How many names are still kept apart from one that they look like."""
        pairs = ({self.final[name], self.final[pair.other]} for name, pair in self._pairs.items())
        return sum(len(names) == 2 and DROP not in names for names in pairs)

    @property
    def species_left(self) -> int:
        return len(set(self.final.values()) - {DROP})

    def _decide(self, selection: Selection) -> None:
        before = self.selection
        self._take(selection)
        self._earlier += [before] if selection != before else []

    def _rename(self, changes: Mapping[str, str]) -> None:
        typed = dict(map(split_renaming, self.selection.rename)) | dict(changes)
        # A name is renamed to itself only to overrule the names file.
        needed = {old: new for old, new in typed.items() if self._filed.get(old, old) != new}
        self._decide(self.selection.changed(rename=needed))

    def _group(self, name: str) -> list[str]:
        head = self._head(name)
        return [head, *(other for other in self._pairs if self._head(other) == head)]

    def merge(self, name: str) -> None:
        """Merge a name into the one that it looks like, or those that look like it into it."""
        if name in self._pairs:
            other = self._pairs[name].other
            if self.final[other] != self.final[name]:
                self._rename({name: other})
        else:
            self.prefer(name)

    def prefer(self, name: str) -> None:
        """Give this spelling to all the names that look like it."""
        self._rename({each: name for each in self._group(name) if self.final[each] != name})

    def rename(self, name: str, new: str) -> None:
        if "=" in new:
            raise DataError("A new name cannot hold =.")
        # Of two names, the one that is chosen last stays.
        self._rename({name: new, **({new: new} if self.final.get(new) == name else {})})

    def drop(self, name: str) -> None:
        self._rename({name: DROP})

    def keep(self, name: str) -> None:
        """Leave a name as it was read."""
        self._rename({name: name})

    def toggle_tidy(self) -> None:
        self._decide(self.selection.changed(tidy_names=not self.selection.tidy_names))

    def undo(self) -> None:
        if self._earlier:
            self._take(self._earlier.pop())
