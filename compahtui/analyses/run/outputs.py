"""The files that a run's options ask for: the report, and what PrEdD, PrTrD, PrStD and PrSmM save."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import Run
from compahtui.core.data.direction import VECTOR_NAMES
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Kind, Repeated, Settings, setting
from compahtui.files.source import STANDARD_INPUT
from compahtui.formats import amova
from compahtui.formats.compah import writer as compah_out
from compahtui.formats.matlab import writer as matlab_out
from compahtui.formats.writing.atomic import is_stream, write_lines

WARNINGS = {
    "nothing-saved": "An output file was named that the options do not save.",
}


class FileName(Kind):
    def parse(self, value: Any) -> str:
        if not Path(value).name or "\0" in str(value):
            raise ValueError("the name of a file")
        return str(value)


def _file(label: str, meaning: str) -> str | None:
    return setting(None, FileName(), label, meaning, "FILE")


@dataclass(frozen=True, kw_only=True)
class Destinations(Settings):
    """Files go beside the printout and take its name; without one, the data's name in the current folder."""

    out: str | None = _file("Printout", "Write COMPAH's printout to this file.")
    edited_file: str | None = _file("Edited data", "Where PrEdD saves; by default NAME-edited.dat.")
    transformed_file: str | None = _file("Transformed", "Where PrTrD saves; by default NAME-transformed.dat.")
    standardized_file: str | None = _file(
        "Standardized", "Where PrStD saves; by default NAME-standardized.dat."
    )
    matrix_file: str | None = _file(
        "Matrix", "Where PrSmM saves; by default NAME-matrix.dat or NAME-amova.txt."
    )
    matlab_file: str | None = _file("MATLAB file", "Where MATLAB matrices go; by default NAME-matrices.mat.")
    matlab_name: tuple[str, ...] = setting(
        (),
        Repeated(matlab_out.MatrixName()),
        "MATLAB names",
        "Name the saved matrices, in order; by default EDIT, TRAN, STND and DIST or SIM.",
        "NAME",
    )


_STAGES = {"predd": "edited", "prtrd": "transformed", "prstd": "standardized", "prsmm": "matrix"}
_MATLAB_NAMES = {"edited": "EDIT", "transformed": "TRAN", "standardized": "STND"}


class _Saving(NamedTuple):
    stage: str
    form: str
    path: Path


def planned_files(
    source_path: Path, options: Options, destinations: Destinations, written: Collection[Path] = ()
) -> list[Path]:
    """The files that a run would create or replace. Those `written` earlier in its series are added to."""
    savings = list(_savings(source_path, options, destinations, written))
    paths = [Path(destinations.out)] if destinations.out else []
    paths += [saving.path for saving in savings if saving.form != "matlab"]
    paths += dict.fromkeys(saving.path for saving in savings if saving.form == "matlab")
    return [path for path in paths if path not in written]


def write_outputs(run: Run, destinations: Destinations, written: Collection[Path] = ()) -> list[Path]:
    """Write or add to each file, and give them all."""
    paths, for_matlab = [], dict[Path, list[tuple[str, Data]]]()
    if destinations.out:
        report = Path(destinations.out)
        write_lines(report, chain([""] if report in written else [], report_lines(run)), report in written)
        paths.append(report)
    options, tables = run.pipeline.options, run.pipeline.prepared.stages if run.pipeline.prepared else {}
    for stage, form, path in _savings(run.opened.source.path, options, destinations, written):
        data = run.pipeline.matrix if stage == "matrix" else tables.get(stage)
        if data is None:
            continue
        if form == "matlab":
            name = _MATLAB_NAMES.get(stage, VECTOR_NAMES[options.index.kind])
            for_matlab.setdefault(path, []).append((name, data))
        elif form == "amova":
            assert isinstance(data, Matrix)
            write_lines(path, amova.lines(data, options.index), newline="\r\n")
        else:
            title = f"{_what(stage, options)}: {run.opened.source.title}"
            compah_out.write(path, data, title, options.save_order == "transposed", path in written)
        paths.append(path)
    for path, matrices in for_matlab.items():
        matlab_out.write(path, matrices, destinations.matlab_name, path in written)
    return list(dict.fromkeys(paths))


def unused_destinations(series: Sequence[Options], destinations: Destinations) -> tuple[Notice, ...]:
    """A warning for each name that was given although no run of the series saves what it names."""
    saved = {(option, options.choice(option).saves) for options in series for option in _STAGES}
    advice_for = {
        f"{stage}_file": ref(option, 5 if stage == "matrix" else 2)
        for option, stage in _STAGES.items()
        if not any(form for name, form in saved if name == option)
    }
    if not any(form == "matlab" for _, form in saved):
        advice_for |= dict.fromkeys(("matlab_file", "matlab_name"), f"{ref('prstd', 4)} or {ref('prsmm', 6)}")
    return tuple(
        Notice(
            "nothing-saved",
            f"{ref(name)} had no effect, since the options save no such file. Add {advice}.",
        )
        for name, advice in advice_for.items()
        if getattr(destinations, name)
    )


def _savings(
    source: Path, options: Options, destinations: Destinations, written: Collection[Path]
) -> Iterator[_Saving]:
    stem = _stem(source, destinations)
    for option, stage in _STAGES.items():
        if not (form := options.choice(option).saves):
            continue
        given = getattr(destinations, f"{stage}_file") or (
            destinations.matlab_file if form == "matlab" else None
        )
        ending = {"compah": f"{stage}.dat", "matlab": "matrices.mat", "amova": "amova.txt"}[form]
        path = Path(given or f"{stem}-{ending}")
        yield _Saving(stage, form, _unwritten(path, written) if form == "amova" else path)


def _stem(source: Path, destinations: Destinations) -> Path:
    if destinations.out and not is_stream(report := Path(destinations.out)):
        return report.parent / report.stem
    return Path("data" if source == STANDARD_INPUT else Path(source.name.removesuffix(".gz")).stem)


def _unwritten(path: Path, written: Collection[Path]) -> Path:
    """AMOVA reads one matrix from a file, so each later run's gets a number."""
    if path not in written or is_stream(path):
        return path
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(each for each in numbered if each not in written)


def _what(stage: str, options: Options) -> str:
    """The start of a saved file's title, which tells the data sets of an appended file apart."""
    m = f" m={options.m}" if options.uses_m else ""
    trans = f"Trans {options.trans}"
    stand = f"Stand {'+'.join(str(step.code) for step in options.standardizations) or 0}{m}"
    stand_first = options.stand_first and options.applies("stand_first")
    return {
        "edited": f"Edited, NDrop {options.ndrop}",
        "transformed": f"{stand}, {trans}" if stand_first else trans,
        "standardized": stand if stand_first else f"{trans}, {stand}",
        "matrix": f"SIMOPT {options.simopt} {options.index.short_title}{m}",
    }[stage]
