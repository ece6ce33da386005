PYTHON ?= python3
BIN := .venv/bin

# Reference data that may not be copied into the project. Tests and benchmarks do without it if it is absent.
export ROCKVILLE_REFERENCE_DATA ?= $(abspath $(wildcard ../shared/data))

.PHONY: run test lint coverage bench

run: .venv/installed
	@$(BIN)/rockville run trav10 quad

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

coverage: .venv/installed-dev
	$(BIN)/pytest -q -n auto -m "not compiled" --cov

bench: .venv/installed-dev
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/sparse_package.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@
