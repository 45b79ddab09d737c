"""Files that we recognise and do not read, and how to get a table out of each."""

import json
import re
from collections.abc import Sequence
from pathlib import PurePath

from compahtui.core.errors import DataError
from compahtui.core.shell_words import quoted

_KINDS = (
    (rb"%PDF", "a PDF"),
    (rb"\x89PNG|\xff\xd8\xff", "a picture"),
    (
        rb"(?s)BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar[ \0]",
        "an archive other than gzip or zip",
    ),
    (rb"SQLite format|\0\x01\0\0Standard (Jet|ACE)", "a database"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", "a web page or XML"),
    (rb'\s*(\[\s*)?\{\s*"', "JSON"),
    (rb"\{\\rtf", "a word processor's document"),
)


def why_unreadable(content: bytes, name: str) -> str:
    """A message for a file of a known kind that holds no text table, or else ""."""
    stem, suffix = PurePath(name).stem, PurePath(name).suffix.lower()
    packed_by_r = suffix in (".rds", ".rda", ".rdata") and content.startswith((b"BZh", b"\xfd7zXZ"))
    if content.startswith(b"\x89HDF"):
        return f"{name} is an HDF5 file. If it is BIOM, convert it in its folder:\n{_to_json(name, stem)}"
    if packed_by_r or re.match(rb"(RD[XA]\d\n)?X\n\0\0|RDA\d\nA\n", content):
        single = suffix == ".rds" if packed_by_r else not content.startswith(b"RD")
        file, table = (json.dumps(each, ensure_ascii=False) for each in (name, f"{stem}-table.csv"))
        line = (
            f"write.csv(readRDS({file}), {table})"
            if single
            else f'for (n in load({file}, e <- new.env())) try(write.csv(e[[n]], paste0(n, "-table.csv")))'
        )
        return f"{name} is an R data file. Export it from R, in its folder, and open the CSV file:\n{line}"
    kind = next((kind for signature, kind in _KINDS if re.match(signature, content)), None)
    return f"{name} is {kind}, not a table. Export the table as CSV or xlsx." if kind else ""


def refuse_qiime_artifact(members: Sequence[str], name: str) -> None:
    """A .qza file is a zip archive of one folder, with its table under data/."""
    for member in members:
        if re.fullmatch(r"[^/]+/data/feature-table\.biom", member):
            raise DataError(
                f"{name} is a QIIME 2 artifact, whose table is in HDF5. Convert it, and open the new file:\n"
                f"unzip -j {quoted(name)} '*/data/feature-table.biom'\n"
                + _to_json("feature-table.biom", PurePath(name).stem)
            )


def _to_json(biom: str, stem: str) -> str:
    return f"biom convert -i {quoted(biom)} -o {quoted(f'{stem}-json.biom')} --to-json"
