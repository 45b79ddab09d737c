NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
CANDIDATES := python3 python3.14 python3.13 python3.12 python3.11 python
# On a Mac, python3 may be Apple's 3.9.
PYTHON ?= $(shell for each in $(CANDIDATES); do $$each $(NEW_ENOUGH) 2>/dev/null && echo $$each && break; done)
BIN := .venv/bin

SAMPLE := sample_data/harbour.csv --factor Year --factor "Depth (m)"

.PHONY: run test test-windows bench docs environment

run: .venv/.installed
	@if [ -t 0 ] && [ -t 1 ]; then $(BIN)/compahtui $(SAMPLE); \
	else $(BIN)/compahtui run $(SAMPLE); fi

test: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@$(BIN)/python -m compileall -q compahtui
	$(BIN)/pytest -q -n auto --dist worksteal

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks

docs: .venv/.installed-dev
	$(BIN)/python -m scripts.reference
	$(BIN)/python -m scripts.pictures
	$(BIN)/python -m scripts.gallery

test-windows:
	bash scripts/test_windows.sh

# A .venv that an older Python made, or that was left half made, is made again.
environment:
	@$(BIN)/python $(NEW_ENOUGH) 2>/dev/null && test -e $(BIN)/pip || { \
	    $(or $(PYTHON),false) $(NEW_ENOUGH) 2>/dev/null || { \
	        echo "compahtui needs Python 3.11 or later, and none was found. Install one from python.org,"; \
	        echo "or name yours: make run PYTHON=/path/to/python"; exit 1; }; \
	    $(or $(PYTHON),false) -m venv --clear .venv || { rm -rf .venv; exit 1; }; }

.venv/.installed: pyproject.toml | environment
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | environment
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/.installed
