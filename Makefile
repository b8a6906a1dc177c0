PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test kills lint

# The shell reads MUSIC from the environment, so any name is safe in it.
run: .venv/.run
	@if [ -n "$$MUSIC" ]; then $(BIN)/timbrel demo -- "$$MUSIC"; else $(BIN)/timbrel demo; fi

test: .venv/.test
	$(BIN)/pytest -n auto --dist loadfile

kills: .venv/.test
	$(BIN)/pytest tests/indexer/test_kills.py --kills 67 --timeout 0

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Timbrel needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test]'
	@touch $@ .venv/.run
