PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: reproduce test lab data refresh bench clean

reproduce: $(INSTALLED)
	$(BIN)/layoutlab reproduce --out build
	@cp build/figures/*.svg figures/

test: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest
	$(BIN)/pytest --nbval --nbval-current-env notebooks

lab: $(INSTALLED)
	$(BIN)/jupyter lab notebooks/00_overview.ipynb --ServerApp.root_dir=.

data: $(INSTALLED)
	$(BIN)/layoutlab data

refresh: reproduce
	$(BIN)/python -m layoutlab.review.refreshing build

bench: $(INSTALLED)
	MPLBACKEND=agg $(BIN)/python -m benchmarks $(STUDIES)

clean:
	rm -rf build

$(INSTALLED): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing the locked packages, which takes a few minutes the first time."
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@
