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
        await driver.press("ctrl+r", "[", "[", "[", "right", "right", "right", "right")
        _take(driver, "tree")
        await driver.press("f2", "ctrl+l", *"fourth", "enter", "ctrl+r", "f2", "down", "down", "down", "6")
        _take(driver, "form")
        await driver.press("ctrl+r", "f4", "down", "c")
        _take(driver, "compare")
        await driver.press("escape", "down", "enter", "6")
        _take(driver, "ordination")
        await driver.press("1", "c", "up", *"Zone", "enter", "e", "enter")
    shutil.copy("harbour-tree.svg", FOLDER / "figure.svg")
    async with driving() as driver:
        await driver.press("escape", "f4")
        _take(driver, "runs")


async def _others() -> None:
    async with driving("harbour-workbook.xlsx") as driver:
        _take(driver, "import")
    os.environ["COMPAHTUI_STATE"] += "-front"
    flags = ("--factor", "Year", "--factor", "Depth (m)", "--pool-by", "Station", "--pool-by", "Year")
    async with driving("harbour.csv", *flags, size=(100, 33)) as driver:
        await driver.press("ctrl+r", "c", "4", "up", *"Zone", "enter", "right", "right")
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
