PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: demo test thorough lint benchmark docs

demo: $(READY)
	$(BIN)/lda-oracle compare fast sklearn

test: $(READY)
	$(BIN)/pytest

thorough: $(READY)
	$(BIN)/pytest properties --hypothesis-profile thorough

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	$(BIN)/pytest tests/benchmarks --benchmark-only --benchmark-quiet

docs: $(READY)
	$(BIN)/python -m spec.pages docs

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
