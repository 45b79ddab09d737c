"""What any analysis gives, and writing it to files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from compahtui.analyses.json_output import json_object
from compahtui.analyses.methods.text import Methods
from compahtui.analyses.request import Request, options_read
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.finding import Finding
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.render.look import Look
from compahtui.render.views import Document, Listing, View

if TYPE_CHECKING:
    from compahtui.core.design.survey import SurveyDesign


@dataclass(frozen=True, eq=False)
class AnalysisResult:
    """Made by `Inputs.result`. It crosses from a worker to the app, so all that it holds can be pickled."""

    request: Request
    views: Sequence[View]
    """The most important first."""
    keys: Mapping[str, Any]
    """Its own keys of `--json`. NumPy values are fine, and NaN or infinity becomes null."""
    notices: tuple[Notice, ...]
    """A notice's fix may change the analysis's settings, the options or the selection."""
    methods: Methods
    checksums: Mapping[str, str]
    """The SHA-256 of each data file, by its name."""
    product: Table | Document | None = None
    """What `--out` writes, for an analysis that declares one."""
    on_request: Mapping[str, Callable[[], View]] = field(default_factory=dict)
    """Views that are made only when an export names them."""
    findings: tuple[Finding, ...] = ()
    """What its tests say, the main one first."""
    evidence: tuple[str, ...] = ()
    """The titles of the one to three views that stand under the findings, the most important first."""
    tested_design: "SurveyDesign | None" = None
    data_designs: Callable[[], Sequence["SurveyDesign"]] | None = None
    """Works out the data's design, which a result without tests needs only for its JSON."""

    @cached_property
    def design(self) -> "SurveyDesign | None":
        """The design that its tables go by: the declared one, or else the likeliest."""
        return self.tested_design or (self.data_designs()[0] if self.data_designs else None)

    @property
    def json(self) -> Mapping[str, Any]:
        """All the keys of `--json` but the warnings."""
        if not (design := self.design):
            return self.keys
        described = {"model": design.text, "random": design.random_factors, "time": design.time}
        return {**self.keys, "survey_design": described | {"declared": design.declared}}

    def to_dict(self) -> dict[str, Any]:
        return json_object(self.json, self.notices)

    def provenance(self) -> list[Listing]:
        """The sheets that end a workbook: the warnings, the methods, and how to make it again."""
        request = self.request
        about = [
            row
            for name, checksum in self.checksums.items()
            for row in (("Data", name), ("SHA-256", checksum))
        ]
        about.append(("Command", request.command_line()))
        for settings, names in (
            (request.options, options_read(request.spec)),
            (request.settings, request.settings.declared()),
        ):
            declared = settings.declared()
            about += [(declared[name].label, declared[name].text(getattr(settings, name))) for name in names]
        return [
            Listing(
                "Warnings", ("Code", "Message"), [(notice.code, notice.message) for notice in self.notices]
            ),
            Listing(
                "Methods", ("Methods",), [(text,) for text in (self.methods.text, *self.methods.references)]
            ),
            Listing("Run", ("What", "Value"), about),
        ]

    def export(
        self, path: Path, pick: str | None = None, look: Look | None = None, runtime: Runtime = QUIET
    ) -> tuple[Notice, ...]:
        """Write the view named `pick`, or else what suits the extension. Ask `check_targets` first."""
        from compahtui.files.exports import export_view, export_views

        look = look or self.request.look
        if pick and pick in self.on_request:
            return export_view(self.on_request[pick](), path, look, runtime)
        whole = pick is not None or path.suffix.lower() == ".xlsx"
        return export_views([*self.views, *(self.provenance() if whole else ())], path, pick, look, runtime)

    def write_product(self, path: Path, runtime: Runtime = QUIET) -> tuple[Notice, ...]:
        from compahtui.files.convert import write_data
        from compahtui.formats.writing.atomic import write_lines

        if self.product is None:
            raise DataError(f"There is nothing to write to {path}. The warnings say why.")
        if isinstance(self.product, Table):
            return write_data(self.product, path, runtime=runtime)
        write_lines(path, self.product.lines)
        return ()
