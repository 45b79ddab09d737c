"""A request: this analysis, of these data, with these options and settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.spec import AnalysisSpec
from compahtui.core.design.declaration import Declaration
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Settings
from compahtui.core.words import listed
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.text.command_lines import one_line

WARNINGS = {"no-effect": "An option was given that this analysis does not read."}
_COMPAH_OUTPUT = (
    "predd",
    "prtrd",
    "prstd",
    "prsmm",
    "prncl",
    "ptree",
    "runs",
    "classes",
    "sqrt_levels",
    "save_order",
)


def options_read(spec: AnalysisSpec[Any]) -> list[str]:
    """The names of the options that can have an effect on an analysis."""
    if not spec.takes_options:
        return ["seed"]
    return [name for name in Options.declared() if spec.compah_output or name not in _COMPAH_OUTPUT]


def unread_options(spec: AnalysisSpec[Any], given: Iterable[str]) -> tuple[Notice, ...]:
    """A warning if any of the options that the user gave by name cannot have an effect."""
    if not (unread := [ref(name) for name in given if name not in options_read(spec)]):
        return ()
    message = (
        f"{listed(unread, 20)} had no effect on {spec.name}. The cluster analysis (run) reads every option."
    )
    return (Notice("no-effect", message),)


@dataclass(frozen=True)
class SecondRun:
    """The run that another is compared with."""

    source: Source
    options: Options

    @classmethod
    def described(cls, first: "SecondRun", changes: Sequence[str], path: Path | None) -> Self:
        """From texts such as "simopt=6" that say how it differs. Another file starts with no input flags."""
        source = Source(path) if path else first.source
        declared = {**Layout.declared(), **Selection.declared(), **Options.declared()}
        values: dict[str, Any] = {}
        for text in changes:
            name, sign, value = text.partition("=")
            if not sign:
                raise OptionError(
                    f'{ref("versus")} takes an option and its value, such as simopt=6, not "{text}".'
                )
            name = name.strip("- ").lower().replace("-", "_")
            if name in declared and declared[name].repeats:
                more = value.split(",") if name == "stand" else [value]
                values[name] = [*values.get(name, []), *filter(None, more)]
            else:
                values[name] = value or None
        inputs = {**Layout.own(values), **Selection.own(values)}
        layout, selection = (
            source.layout.changed(Layout.own(values)),
            source.selection.changed(Selection.own(values)),
        )
        options = first.options.changed({name: value for name, value in values.items() if name not in inputs})
        return cls(replace(source, layout=layout, selection=selection), options)

    def changes_from(self, first: "SecondRun") -> tuple[list[str], Path | None]:
        """The inverse of `described`."""
        path = None if self.source.path == first.source.path else self.source.path
        base, texts = Source(path) if path else first.source, []
        pairs: tuple[tuple[Settings, Settings], ...] = (
            (self.options, first.options),
            (self.source.layout, base.layout),
            (self.source.selection, base.selection),
        )
        for ours, theirs in pairs:
            for name, value in ours.differences(theirs).items():
                each = ours.declared()[name]
                words = [each.single.text(one) for one in value] if each.repeats else [each.text(value)]
                texts += [f"{name}={word}" for word in words or [""]]
        # Two equal runs must still be told from one run alone.
        return texts or ([] if path else [f"seed={self.options.seed}"]), path


@dataclass(frozen=True)
class Request:
    """Equal requests give equal results from the same files, so a request is its own key in a cache.

    Options that the analysis does not read are put back to their defaults.
    """

    analysis: str
    source: Source | None
    options: Options
    settings: Settings
    versus: SecondRun | None = None
    option_files: tuple[Path, ...] = field(default=(), compare=False)
    """The COMM.DAT files that the options came from."""
    look: Look = field(default=USUAL_LOOK, compare=False, kw_only=True)
    """How its figures are exported. It changes no result, so it is no part of the key."""

    def __post_init__(self) -> None:
        def read(options: Options) -> Options:
            return Options().changed({name: getattr(options, name) for name in options_read(self.spec)})

        if self.versus and self.spec.needs != "other run":
            raise OptionError(f'"{self.analysis}" takes no second run. Leave out {ref("versus")}.')
        object.__setattr__(self, "options", read(self.options))
        if self.versus:
            object.__setattr__(self, "versus", replace(self.versus, options=read(self.versus.options)))

    @property
    def spec(self) -> AnalysisSpec[Any]:
        return load_spec(self.analysis)

    def sources(self) -> list[Source]:
        return [source for source in (self.source, self.versus and self.versus.source) if source]

    def inputs(self) -> list[Path]:
        """Every file that is read, which no output may replace."""
        return [*(path for source in self.sources() for path in source.inputs()), *self.option_files]

    def words(self) -> list[str]:
        """The command that repeats it, whatever COMM.DAT the folder holds."""
        words = ["compahtui", self.analysis, *([_path_word(self.source.path)] if self.source else [])]
        words += ["--no-comm"] if self.spec.takes_options else []
        words += [
            *(self.source.flags() if self.source else []),
            *self.options.flags(),
            *self.settings.flags(),
        ]
        if self.versus and self.source:
            changes, path = self.versus.changes_from(SecondRun(self.source, self.options))
            words += ["--versus-data", _path_word(path)] if path else []
            words += [word for change in changes for word in ("--versus", change)]
        return words + self.look.flags()

    def command_line(self) -> str:
        return one_line(self.words())

    def to_json(self) -> dict[str, Any]:
        """With absolute paths. Whatever stores this gives it a format version."""
        versus = self.versus
        return {
            "analysis": self.analysis,
            "source": self.source and self.source.to_json(),
            "options": self.options.differences(),
            "settings": self.settings.differences(),
            "versus": versus and {"source": versus.source.to_json(), "options": versus.options.differences()},
            **({"look": look} if (look := self.look.differences()) else {}),
        }

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """The inverse of `to_json`. Raises a `CompahError` if `stored` is anything else."""
        match stored:
            case {
                "analysis": str(name),
                "source": source,
                "options": Mapping() as options,
                "settings": Mapping() as own,
            } if name in ANALYSES:
                versus = None
                match stored.get("versus"):
                    case {"source": other, "options": Mapping() as theirs}:
                        versus = SecondRun(Source.from_json(other), Options().changed(theirs))
                # `random` was a setting of permanova before it was one of the data.
                design, data = Declaration.own(own), source and Source.from_json(source)
                settings = load_spec(name).settings().changed({k: own[k] for k in own.keys() - design.keys()})
                look = Look().changed(stored["look"]) if isinstance(stored.get("look"), Mapping) else Look()
                return cls(
                    name,
                    data and replace(data, selection=data.selection.changed(design)),
                    Options().changed(options),
                    settings,
                    versus,
                    look=look,
                )
        raise DataError("The record of an analysis is damaged. Make the analysis again.")


def _path_word(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") and str(path) != "-" else str(path)
