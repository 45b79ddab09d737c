"""Make docs/gallery.md and its pictures, by running the commands that it shows."""

import io
import re
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from compahtui.cli.main import main as compahtui
from compahtui.files.samples import samples_folder

PAGE = Path(__file__).parent.parent / "docs" / "gallery.md"
PICTURES = PAGE.parent / "pictures" / "gallery"
_DPI, _COLOURS = 130, 96

_OPENING = """# Gallery

Every kind of figure, with the command that draws it from the [sample data](../sample_data/README.md).
The harbour, the estuary and the compliance survey are simulated. Where no width is given, it was
`--width one-column`. For print, end the name in `.pdf` or `.svg` ([settings](exports.md#figures)).
`make docs` writes this page.
"""
_HARBOUR = "ordinate harbour.csv --trans sqrt --simopt bray-curtis"
_ESTUARY = "estuary.csv --trans sqrt --simopt bray-curtis"
_COMPLIANCE = "measure compliance.csv --species-file compliance-groups.csv --match-genus"
_DUNE = "dune.csv --simopt bray-curtis"


def _figure(name: str, command: str, view: str = "", *, wide: bool = False) -> str:
    width = "two-columns" if wide else "one-column"
    return f"{command} --width {width} --export {view + '=' if view else ''}{name}.png"


def _neutral(view: str) -> str:
    return _figure(view, "neutral bci.csv --pooled", view)


FIGURES = {
    "Trees and tables": {
        "A tree, cut into groups": _figure(
            "tree", "run dune.csv --simopt percent-similarity --cut 4 --letter-by tree"
        ),
        "SIMPROF's groups, in grey": _figure("simprof", f"run {_DUNE} --simprof --greyscale"),
        "An upright tree, marked by a factor": _figure(
            "upright", "run harbour.csv --cut 5 --mark-by Zone --upright", wide=True
        ),
        "A shade plot": _figure(
            "shades",
            "run harbour.csv --pool-by Station --pool-by Year --cut 4 --top 20",
            "two-way",
            wide=True,
        ),
        "The matrix as a heat map": _figure("matrix", f"run {_DUNE}", "matrix"),
        "The table as a heat map": _figure("table", "run dune.csv", "raw"),
    },
    "Ordinations": {
        "Two factors, with hulls": _figure(
            "hulls", f"{_HARBOUR} --mark-by Zone --shape-by Year --outline hull"
        ),
        "Ellipses, in grey": _figure("ellipses", f"{_HARBOUR} --mark-by Zone --outline ellipse --greyscale"),
        "The tree's groups as outlines": _figure(
            "outlines", f"ordinate {_DUNE} --mark-by Management --cut 4", wide=True
        ),
        "Centroids through time": _figure(
            "trajectories",
            f"{_HARBOUR} --mark-by Zone --shape-by Year --centroids "
            "--trajectory Year --trajectory-by Station",
        ),
        "A species as bubbles": _figure("bubbles", f'{_HARBOUR} --bubbles "Capitella capitata"'),
        "A number as shades, on axes 1 and 3": _figure(
            "depth", 'ordinate harbour.csv --mark-by "Depth (m)" --axes 3 --plot-axes 1,3'
        ),
        "Shepard diagram": _figure("shepard", f"ordinate {_DUNE}", "shepard"),
        "PCA-H biplot": _figure("pcah", "ordinate harbour.csv --mark-by Zone", "biplot", wide=True),
        "Covariance biplot": _figure("covariance", "ordinate harbour.csv --arrows 5", "covariance"),
        "Correspondence analysis": _figure("ca", "ordinate dune.csv --method ca --labels off", "biplot"),
        "Two ordinations overlaid": _figure("procrustes", f"procrustes {_DUNE} --versus simopt=jaccard"),
    },
    "The environment": {
        "Fitted variables": _figure("fits", f"ordinate {_ESTUARY} --fit Salinity --fit Mud --fit Season"),
        "A triplot of dbRDA": _figure(
            "triplot",
            f"ordinate {_ESTUARY} --model Salinity+Mud+Season --mark-by Season",
            "triplot",
            wide=True,
        ),
        "A map of the stations, sized by a measure": _figure(
            "map", f'ordinate {_ESTUARY} --map auto --cut 3 --bubbles "percent(Capitella*)"', wide=True
        ),
        "Distance decay": _figure("decay", f"mantel {_ESTUARY} --geographic auto"),
        "One matrix against another": _figure("mantel", f"mantel {_DUNE} --versus simopt=jaccard"),
        "BEST's match": _figure("best", f"best {_ESTUARY} --permutations 99"),
    },
    "Diversity": {
        "Means by two factors": _figure("means", "diversity harbour.csv --by Zone --by Year"),
        "Composition": _figure(
            "composition", "diversity harbour.csv --by Zone --by Year", "composition", wide=True
        ),
        "Species accumulation": _figure("accumulation", "diversity bci.csv", "accumulation"),
        "Rarefaction": _figure("rarefaction", "diversity harbour.csv --pool-by Zone", "rarefaction"),
        "Rarefaction and extrapolation": _figure(
            "size", "diversity harbour.csv --pool-by Zone --size 5000", "size-curves"
        ),
        "The same by coverage": _figure(
            "coverage", "diversity bci.csv --coverage 0.95 --sample 1 --sample 35", "coverage-curves"
        ),
        "Rank abundance": _figure("ranks", "diversity harbour.csv --pool-by Zone", "ranks"),
    },
    "One measure": {
        "AMBI by distance, with its classes": _figure(
            "ambi", f'{_COMPLIANCE} --of "ambi(Group)" --by Distance'
        ),
        "Box plots by two factors": _figure(
            "boxes", "measure harbour.csv --of H --by Zone --by Year", "box-plot"
        ),
        "A line, its band and a threshold": _figure(
            "line",
            f'{_COMPLIANCE} --design Distance/Station --random Station --of "percent(Group=IV|V)" '
            "--against Carbon --by Distance --threshold Limit=50",
        ),
        "The leading families": _figure(
            "families",
            f'{_COMPLIANCE} --of "leading(12; Family)" --by Distance --scale log',
            "box-plot",
            wide=True,
        ),
    },
    "Choosing an index": {
        "The consensus m": _figure("consensus", "consensus harbour.csv"),
        "A sweep of one option": _figure("sweep", "sweep harbour.csv --vary nessm --values 1-15"),
        "Paths as m grows": _figure("paths", "ess harbour.csv --pool-by Zone", "paths"),
        "The same on PCA-H": _figure("pcah-paths", "ess harbour.csv --pool-by Zone", "pca-h-paths"),
    },
    "Neutral models": {
        "Caswell's V": _figure("v", "caswell harbour.csv"),
        "The likelihood's profile": _neutral("profile"),
        "The likelihood's surface": _neutral("surface"),
        "Etienne's correction factor": _neutral("correction"),
        "Ranks against simulations": _neutral("envelope"),
        "Preston plot": _neutral("preston"),
        "Simulated samples": _figure("simulated", "simulate --theta 50 --m 0.1 --size 2000 --samples 20"),
    },
}


def picture_name(command: str) -> str:
    return re.split("[ =]", command)[-1]


def page() -> str:
    parts = [_OPENING]
    for section, figures in FIGURES.items():
        parts.append(f"## {section}\n")
        for title, command in figures.items():
            picture = f"![](pictures/gallery/{picture_name(command)})"
            shown = command.replace(" --width one-column", "")
            parts.append(f"### {title}\n\n{picture}\n\n```sh\ncompahtui {shown}\n```\n")
    return "\n".join(parts)


def _draw(command: str) -> None:
    from PIL import Image

    name, said = picture_name(command), io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding="utf-8")), redirect_stderr(said):
        failed = compahtui([*shlex.split(command), "--dpi", str(_DPI)])
    if failed:
        said.seek(0)
        sys.exit(f"compahtui {command}\n{said.read()}")
    # Few colours keep the manual small.
    with Image.open(name) as picture:
        picture.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2).save(
            PICTURES / name, optimize=True
        )


def main(only: list[str]) -> None:
    """`only` names the pictures to draw again; by default, all."""
    PICTURES.mkdir(parents=True, exist_ok=True)
    commands = [command for figures in FIGURES.values() for command in figures.values()]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(samples_folder(), ".", dirs_exist_ok=True)
        for command in commands:
            if not only or picture_name(command) in only:
                _draw(command)
    PAGE.write_text(page(), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
