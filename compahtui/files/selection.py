"""The settings that make one table of what is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from compahtui.core.data.assignments import split_assignment
from compahtui.core.data.conditions import Condition
from compahtui.core.data.deriving import Rule
from compahtui.core.data.names import DROP, split_renaming
from compahtui.core.data.variables import split_level_order
from compahtui.core.design.declaration import Declaration
from compahtui.core.settings import FactorName, Kind, Repeated, SampleName, Switch, Word, setting
from compahtui.files.file_settings import AddedFile, FilePath

POOLINGS = {"sum": "Add up the samples of a pool.", "mean": "Average the samples of a pool."}


@dataclass(frozen=True)
class Checked(Kind):
    """A text that is kept as typed, once `check` has raised no ValueError."""

    check: Callable[[str], object]

    def parse(self, value: Any) -> str:
        self.check(str(value))
        return str(value)


class _AddedFiles(Repeated):
    def parse(self, value: Any) -> tuple[str, ...]:
        return super().parse([value] if isinstance(value, Mapping) else value)


class _Renamings(Repeated):
    def parse(self, value: Any) -> tuple[str, ...]:
        pairs = value.items() if isinstance(value, Mapping) else None
        return super().parse(value if pairs is None else [f"{old}={new or DROP}" for old, new in pairs])


@dataclass(frozen=True, kw_only=True)
class Selection(Declaration):
    """What is done to make one table of what is read, in the order given here, and that table's design."""

    add: tuple[str, ...] = setting(
        (),
        _AddedFiles(AddedFile()),
        "Add",
        "Add this file's samples. Flags for its layout go in the same quotes: '2024.xlsx --sheet Counts'.",
        "FILE",
    )
    tidy_names: bool = setting(
        False,
        Switch(),
        "Tidy names",
        "Merge the species whose names differ only in capitals, blanks, underscores or an authority.",
    )
    names_file: str | None = setting(
        None,
        FilePath(),
        "Names file",
        "A sheet of old names and new ones, in two columns under a header.",
        "FILE",
    )
    rename: tuple[str, ...] = setting(
        (),
        _Renamings(Checked(split_renaming)),
        "Rename",
        f"Rename a species, and add it to any that has the new name. {DROP} as the name leaves it out.",
        "OLD=NEW",
    )
    species_file: str | None = setting(
        None,
        FilePath(),
        "Species file",
        "A list of the species' groups, scores, traits or taxonomy, matched by name. AZTI's list will do.",
        "FILE",
    )
    species_sheet: str | None = setting(
        None, Kind(), "Species sheet", "The sheet that holds it, in that file or in the data's.", "NAME"
    )
    match_genus: bool = setting(
        False, Switch(), "Match genus", "Give a species that the species file lacks the values of its genus."
    )
    factors_file: str | None = setting(
        None,
        FilePath(),
        "Factors file",
        "A sheet of more factors, matched to the samples by label or by the factors that both have.",
        "FILE",
    )
    factors_sheet: str | None = setting(
        None, Kind(), "Factors sheet", "The sheet that holds them, in that file or in the data's.", "NAME"
    )
    factors_key: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Factors key",
        "Match their rows by this column, to the samples' labels or to the factor after =.",
        "COLUMN[=FACTOR]",
    )
    assign: tuple[str, ...] = setting(
        (),
        Repeated(Checked(split_assignment)),
        "Assign",
        "Give these samples a level of a new factor. The app keeps a cut in this way.",
        "FACTOR=LEVEL:SAMPLE|SAMPLE",
    )
    real_level: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Real level",
        "A factor's value, such as NA, that does not mean missing.",
        "TEXT",
    )
    merge_levels: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Merge levels",
        "Merge this factor's levels that differ only in capitals, blanks or a final full stop.",
        "FACTOR",
    )
    derive: tuple[str, ...] = setting(
        (),
        Repeated(Checked(Rule.parse)),
        "Derive",
        "Make a factor, as Year=year(Date), Cell=Zone+Year, Deep=Depth>10, Site=part(Sample,1) or Taxa=S.",
        "NAME=RULE",
    )
    category: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Category",
        "Take this factor's numbers as the levels of a category.",
        "NAME",
    )
    level_order: tuple[str, ...] = setting(
        (),
        Repeated(Checked(split_level_order)),
        "Level order",
        "The order of a factor's levels in tables and legends, as Zone=Inner,Middle,Outer. The rest follow.",
        "FACTOR=LEVEL,LEVEL",
    )
    where: tuple[str, ...] = setting(
        (),
        Repeated(Checked(Condition.parse)),
        "Where",
        "Keep the samples, species or records that meet this, as Zone=Inner, Stage!=larva or N>=50. "
        "Values of one column are alternatives.",
        "FACTOR=VALUE",
    )
    leave_out_sample: tuple[str, ...] = setting(
        (), Repeated(SampleName()), "Leave out sample", "Leave out this sample, or this pool.", "LABEL"
    )
    keep: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Keep",
        "Keep only these species. * stands for any text, as in Nephtys*.",
        "SPECIES",
    )
    leave_out: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Leave out",
        "Leave out this species. * stands for any text, as in *juv*.",
        "SPECIES",
    )
    multiply_by: str | None = setting(
        None,
        FactorName(),
        "Multiply by",
        "Turn densities back into counts with the area sampled: a number, or a factor that holds it.",
        "NUMBER|FACTOR",
    )
    divide_by: str | None = setting(
        None,
        FactorName(),
        "Divide by",
        "Scale subsamples up by the fraction that was sorted: a number, or a factor that holds it.",
        "NUMBER|FACTOR",
    )
    aggregate_by: str | None = setting(
        None, Kind(), "Aggregate by", "Sum the species by a taxonomy column, or by genus.", "COLUMN"
    )
    pool_by: tuple[str, ...] = setting(
        (), Repeated(FactorName()), "Pool by", "Pool the samples that share this factor's value.", "FACTOR"
    )
    pool: str = setting("sum", Word(POOLINGS), "Pool", "Whether pooled samples are summed or averaged.")

    def extended(self, changes: Mapping[str, Any]) -> Self:
        """As `changed`, but a setting that repeats gains the values and keeps those that it has."""
        changed = self.changed(changes)
        return changed.changed(
            {
                name: tuple(dict.fromkeys((*getattr(self, name), *getattr(changed, name))))
                for name in changes
                if self.declared()[name].repeats
            }
        )

    def files(self) -> list[Path]:
        """Every file that a setting names."""
        return [kind.path(text) for _, kind, texts in self._naming_files() for text in texts]

    def moved(self, move: Callable[[Path], Path]) -> Self:
        """With `move` applied to every path."""
        changes: dict[str, object] = {}
        for name, kind, texts in self._naming_files():
            moved = [kind.with_path(text, move(kind.path(text))) for text in texts]
            changes[name] = moved if self.declared()[name].repeats else moved[0]
        return self.changed(changes)

    def _naming_files(self) -> list[tuple[str, FilePath, tuple[str, ...]]]:
        return [
            (name, each.single, value if each.repeats else (value,))
            for name, each in self.declared().items()
            if isinstance(each.single, FilePath) and (value := getattr(self, name))
        ]
