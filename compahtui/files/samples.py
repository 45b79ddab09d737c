"""The sample files that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def samples_folder() -> Path:
    """Inside the package once it is installed from a wheel, and beside it in a checkout."""
    inside = _PACKAGE / "sample_data"
    return inside if inside.is_dir() else _PACKAGE.parent / "sample_data"


def outside_samples(path: Path) -> Path:
    """Return a place for the user's work: this one, or the current folder instead of the samples' own."""
    return Path.cwd() / path.name if path.parent.resolve() == samples_folder().resolve() else path


def bundled_samples() -> dict[Path, str]:
    """Each file with its description, from the table in the folder's README."""
    folder, found = samples_folder(), {}
    for line in (folder / "README.md").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip(" `") for cell in line.split("|")]
        if len(cells) > 3 and (folder / cells[1]).is_file():
            found[folder / cells[1]] = cells[2]
    return found
