PYTHON ?= python3
BIN := .venv/bin
NPM := $(BIN)/python frontend/npm.py
PAGES := backend/hcrlab/static/index.html

.PHONY: run test install lint types messages reference bench

run: install
	$(BIN)/hcrlab serve $(ARGS)

test: install
	$(NPM) run --silent test
	$(BIN)/pytest $(ARGS)

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

install: $(PAGES)

.venv/installed: pyproject.toml constraints.txt frontend/package-lock.json
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'hcrlab needs Python 3.11 or newer. Try: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

$(PAGES): .venv/installed $(shell find frontend -type f -not -path "*/node_modules/*")
	$(NPM) run --silent build

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(NPM) run --silent check

# Updates each language's file from the source. LANGUAGE=fr starts a new one.
# The environment's LANGUAGE is the user's own locale, so only the command line's counts.
messages: .venv/installed
	$(BIN)/python -m scripts.messages $(if $(filter command line,$(origin LANGUAGE)),$(LANGUAGE))

# Rewrites the manual's reference pages, and the schema of fishery.toml, from the code.
reference: .venv/installed
	$(BIN)/python -m scripts.reference

# Rewrites the frontend's API types from the OpenAPI document.
types: .venv/installed
	$(BIN)/python -m hcrlab.api.openapi | $(NPM) run --silent types
