"""From the arguments of a call to a request, and its result."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.execute import Store, execute
from compahtui.analyses.findings import findings_json
from compahtui.analyses.request import Request, SecondRun, unread_options
from compahtui.analyses.result import AnalysisResult
from compahtui.api.data import as_opened, options_from, shared_out
from compahtui.api.reporting import in_python_words, warn
from compahtui.core.design.declaration import Declaration
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.setting_refs import as_keyword
from compahtui.files.opening import Opened
from compahtui.files.source import IN_MEMORY


def _with_design(opened: Opened, design: Mapping[str, Any]) -> Opened:
    """A design that is given in a call takes the place of all that was declared on reading."""
    given = Declaration().changed(design).differences()
    selection = opened.source.selection.changed(asdict(Declaration()) | given if "design" in given else given)
    return replace(opened, source=replace(opened.source, selection=selection))


def carry_out(
    name: str, data: Any, options: object, versus: object, versus_data: Any, keywords: Mapping[str, Any]
) -> AnalysisResult:
    if name not in ANALYSES:
        raise OptionError(f'There is no analysis "{name}". Choose from: {", ".join(ANALYSES)}.')
    spec, store = load_spec(name), Store()
    if data is None and spec.needs != "nothing":
        raise OptionError(f'"{name}" needs data, as in compahtui.{name}(table).')
    if not isinstance(versus, Mapping | Options | None):
        raise OptionError('versus takes the options that differ, as in versus={"simopt": 6}.')
    own, changes, design = shared_out(keywords, spec.settings, Options, Declaration)
    ours, source, second = options_from(options, changes), None, None
    if spec.needs != "nothing":
        store.add(first := _with_design(as_opened(data), design))
        source = their_source = first.source
        if versus_data is not None:
            other = as_opened(versus_data, second=True)
            if other.source == source and other.checksum != first.checksum:
                # The file has changed between the two readings.
                other = replace(other, source=replace(source, path=IN_MEMORY[1]))
            store.add(other)
            their_source = other.source
        if versus is not None or versus_data is not None:
            second = SecondRun(
                their_source, ours.changed(versus) if isinstance(versus, Mapping) else versus or ours
            )
    result = execute(Request(name, source, ours, spec.settings(**own), second), store=store)
    if result.findings:
        result = replace(result, keys={**result.keys, "findings": findings_json(result.findings, as_keyword)})
    return replace(result, notices=in_python_words((*unread_options(spec, changes), *result.notices)))


def study(
    name: str,
    data: Any = None,
    options: Options | None = None,
    *,
    versus: Mapping[str, Any] | Options | None = None,
    versus_data: Any = None,
    **settings: Any,
) -> dict[str, Any]:
    """What a command such as "diversity" or "groups" prints under `--json`. `settings` takes its flags.

    For a second run, `versus` has the options that differ, or is its whole `Options`.
    """
    result = carry_out(name, data, options, versus, versus_data, settings)
    warn(result.notices)
    return result.to_dict()
