"""Make docs/pictures/report.png: the first two pages of a report drafted from harbour.csv.

It needs LibreOffice and pdftoppm, so `make docs` does not run it: python -m scripts.report_picture
"""

import subprocess
import tempfile
import warnings
from pathlib import Path

from PIL import Image, ImageOps

import compahtui
from compahtui.files.samples import samples_folder

PICTURE = Path(__file__).parent.parent / "docs" / "pictures" / "report.png"
_DPI, _COLOURS = 90, 255


def main() -> None:
    warnings.simplefilter("ignore", compahtui.CompahWarning)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        compahtui.draft(samples_folder() / "harbour.csv", folder)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        for command in (
            ["soffice", profile, "--headless", "--convert-to", "pdf", "report.docx"],
            ["pdftoppm", "-r", str(_DPI), "-l", "2", "-png", "report.pdf", "page"],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        pages = [ImageOps.expand(Image.open(each), 1, "#b9c5cf") for each in sorted(folder.glob("page*.png"))]
    spread = Image.new("RGB", (sum(each.width for each in pages), pages[0].height))
    for place, page in enumerate(pages):
        spread.paste(page, (place * page.width, 0))
    spread.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
