PYTHON ?= python3
BIN := .venv/bin

SAMPLE := sample_data/harbour.csv --factor Year --factor "Depth (m)"

.PHONY: run test bench docs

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

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@ .venv/.installed
