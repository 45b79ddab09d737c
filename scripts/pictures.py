"""Take the pictures in docs/pictures, by pressing the keys that the tutorial gives."""

import asyncio
import os
import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from compahtui.files.samples import samples_folder
from scripts.driving import Driver, driving

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"


def _take(driver: Driver, name: str) -> None:
    # The picture must not fetch a font from the web.
    svg = re.sub(r"@font-face \{.*?\}", "", driver.app.export_screenshot(), flags=re.DOTALL)
    svg = svg.replace("Fira Code, monospace", "Fira Code, DejaVu Sans Mono, Menlo, Consolas, monospace")
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    lines = (line.strip() for line in svg.splitlines())
    (FOLDER / f"{name}.svg").write_text("\n".join(filter(None, lines)) + "\n", encoding="utf-8")


async def _tutorial() -> None:
    async with driving("harbour.csv") as driver:
        _take(driver, "form")
        await driver.press("0")
        _take(driver, "analyses")
        await driver.press("3")
        _take(driver, "answer")
        await driver.command("jaccard")
        await driver.press("escape")
        _take(driver, "moved")
        await driver.press("ctrl+z", "ctrl+r", "e", "enter")
    shutil.copy("harbour-tree.svg", FOLDER / "figure.svg")


async def _others() -> None:
    async with driving("harbour-workbook.xlsx") as driver:
        _take(driver, "import")
    os.environ["COMPAHTUI_STATE"] += "-front"
    async with driving("harbour.csv", size=(110, 34)) as driver:
        await driver.press("ctrl+r")
        await driver.command("jaccard")
        await driver.press("f2")
        _take(driver, "front")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(samples_folder(), ".", dirs_exist_ok=True)
        os.environ["COMPAHTUI_STATE"] = str(Path(folder, "state"))
        asyncio.run(_tutorial())
        asyncio.run(_others())


if __name__ == "__main__":
    main()
