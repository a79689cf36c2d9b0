PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
LIBRARIES_PAGE ?= docs/reference/libraries.md
# Each process has a core, and a second BLAS thread would only wait for one.
ONE_THREAD := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

.PHONY: demo test test-slow thorough mutation lint benchmark docs site peers libraries

demo: $(READY)
	$(BIN)/lda-oracle compare fast sklearn --everyday --brief

test: $(READY)
	$(ONE_THREAD) $(BIN)/pytest -n auto --dist worksteal -m "not slow"

test-slow: $(READY)
	$(ONE_THREAD) $(BIN)/pytest -n auto --dist worksteal -m slow

thorough: $(READY)
	mkdir -p build
	$(BIN)/pytest properties --hypothesis-profile thorough --ratios=build/ratios.md

mutation: $(READY)
	$(ONE_THREAD) $(BIN)/python -m tests.mutation

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	$(BIN)/pytest tests/benchmarks --benchmark-only --benchmark-quiet

docs: $(READY)
	$(BIN)/python -m spec.pages docs/reference
	$(BIN)/python -m tests.manual.pictures

site: $(READY)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/site
	@echo "Open build/site/index.html."

# The optional libraries that pip can install. Those in R and C++ are listed in .ci/run.
peers: $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[peers]"

libraries: peers
	$(ONE_THREAD) $(BIN)/python -m tests.auditing.libraries $(LIBRARIES_PAGE)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
