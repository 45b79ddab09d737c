#!/usr/bin/env bash
# Run the tests on Python for Windows, under Wine. Arguments go to pytest.
# Needs Debian's wine, wine64 and binutils, and micromamba. It keeps about 2 GB in $COMPAHTUI_WINE.
set -euo pipefail
cd "$(dirname "$0")/.."
for tool in wine micromamba ld python3; do
    command -v "$tool" >/dev/null || { echo "This needs $tool. Install wine, wine64, binutils and micromamba." >&2; exit 1; }
done

home=${COMPAHTUI_WINE:-${XDG_CACHE_HOME:-$HOME/.cache}/compahtui-wine}
python=$home/python
# Wine's own C runtime lacks some of the complex functions that NumPy calls.
export WINEPREFIX=$home/prefix WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml="
mkdir -p "$home"

if [ ! -e "$home/system-ready" ]; then
    wine winecfg -v win10
    CONDA_OVERRIDE_WIN=10 micromamba create -q -y -p "$python" -c conda-forge --platform win-64 python=3.11
    # calamine asks for random numbers through a library that Wine 8 does not have.
    printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n' >"$home/prng.def"
    ld -m i386pep --shared -e 0 -o "$python/bcryptprimitives.dll" "$home/prng.def"
    touch "$home/system-ready"
fi

if ! cmp -s pyproject.toml "$home/installed.toml"; then
    python3 -c '
import tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
linters = {"import-linter", "mypy", "ruff", "scipy-stubs", "types-psutil"}
print(*project["dependencies"], *set(project["optional-dependencies"]["dev"]) - linters, "colorama", "tzdata", sep="\n")
' >"$home/requirements.txt"
    rm -rf "$home/packages"
    python3 -m pip install --quiet --no-compile --target "$home/packages" --platform win_amd64 --python-version 3.11 \
        --only-binary=:all: -r "$home/requirements.txt"
    cp pyproject.toml "$home/installed.toml"
fi

PYTHONPATH="$(winepath -w "$PWD");$(winepath -w "$home/packages")" WINEPATH=$(winepath -w "$python/Library/bin") \
    wine "$python/python.exe" -m pytest -q -p no:cacheprovider --ignore tests/terminal "$@" </dev/null 2>&1 | cat
