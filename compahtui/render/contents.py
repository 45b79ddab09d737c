"""What an opened file holds, in brief."""

from collections.abc import Sequence

from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Factors, factor_levels
from compahtui.core.words import counted, listed
from compahtui.render.text.numbers import cell_text
from compahtui.render.text.widths import wrap
from compahtui.render.views import Document, Listing


def size_text(data: Data) -> str:
    if isinstance(data, Matrix):
        return f"a distance or similarity matrix of {counted(len(data.labels), 'sample')}"
    return f"{counted(len(data.samples), 'sample')} × {counted(len(data.species), 'species')}"


def contents_views(name: str, data: Data, reading: Sequence[str], width: int) -> list[Document | Listing]:
    paragraphs = [f"{name}: {size_text(data)}", "", *reading, ""]
    if isinstance(data, Matrix):
        paragraphs.append(f"Labels: {listed(data.labels)}")
    else:
        totals = data.values.sum(axis=1)
        low, high, whole = (cell_text(float(total)) for total in (totals.min(), totals.max(), totals.sum()))
        paragraphs += [
            f"Samples: {listed(data.samples)}",
            f"Species: {listed(data.species)}",
            f"Total: {whole}; samples hold from {low} to {high}",
        ]
    lines = [line for paragraph in paragraphs for line in wrap(paragraph, width) or [""]]
    described = {"Factors": data.factors, "Taxonomy": {} if isinstance(data, Matrix) else data.taxonomy}
    return [Document("Contents", lines), *(_levels(title, each) for title, each in described.items() if each)]


def _levels(title: str, factors: Factors) -> Listing:
    levels = {name: factor_levels(values)[0] for name, values in factors.items()}
    return Listing(
        title,
        ("Name", "Distinct", "Values"),
        [(name, len(each), listed([text or "(blank)" for text in each], 4)) for name, each in levels.items()],
    )
