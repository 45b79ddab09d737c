"""Setting a study up, and saving what it made."""

from dataclasses import replace
from pathlib import Path

from compahtui.analyses.spec import AnalysisResult, Inputs
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from compahtui.formats.atomic import write_lines


def make_subject(
    data: Data | None,
    options: Options,
    versus: Options | None,
    runtime: Runtime,
    versus_data: Data | None = None,
) -> Inputs:
    """A second run differs in its options, its data or both."""
    inputs = Inputs(data, options)
    if versus is None and versus_data is None:
        return inputs
    other = Inputs(versus_data or data, versus or options).pipeline(runtime, tree=True)
    return replace(inputs, other=other, known={} if versus_data else other.stages)


def write_product(result: AnalysisResult, path: Path) -> tuple[Notice, ...]:
    from compahtui.files.convert import write_data

    if result.product is None:
        raise DataError(f"There is nothing to write to {path}. The warnings say why.")
    if isinstance(result.product, Table):
        return write_data(result.product, path)
    write_lines(path, result.product.lines)
    return ()
