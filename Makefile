PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/has-base
	$(BIN)/pdptw solve instances/bakery.toml

test: .venv/has-test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# One stamp for each extra of pyproject.toml: has-test, has-dev, has-peers.
.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
