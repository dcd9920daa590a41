PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: install example test lint benchmark

install: $(INSTALLED)

$(INSTALLED): requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	touch $@

example: $(INSTALLED)
	$(BIN)/snakemake --cores $(CORES)
	@echo "Open results/report.html"

# The tests on public data run too if MASSMARK_DATA names its folder.
test: $(INSTALLED)
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --quiet --numprocesses auto --dist loadfile

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

# These need R; docs/benchmarks.md lists the packages.
benchmark: $(INSTALLED)
	for name in tests/benchmarks/*_*.py; do PYTHONPATH=scripts:tests $(BIN)/python $$name || exit; done
