# Recipes call only Python, so they need no particular shell.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
RUN := .venv/Scripts/python.exe -m
LINT_IMPORTS := .venv/Scripts/lint-imports.exe
else
PYTHON ?= python3
RUN := .venv/bin/python -m
LINT_IMPORTS := .venv/bin/lint-imports
endif
INSTALLED := .venv/installed
PYTEST := $(RUN) pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

DRAWS ?= 25

.PHONY: reproduce test long released draws quick lint kernels lab data studies refresh bench clean

reproduce: $(INSTALLED)
	@$(PYTHON) -c "import shutil; shutil.rmtree('build/figures', ignore_errors=True)"
	$(RUN) layoutlab reproduce --out build
	@$(RUN) layoutlab.review.refresh build --figures

test: $(INSTALLED)
	$(MAKE) --jobs 2 lint kernels
	$(PYTEST) --nbval --nbval-current-env -m "not released and not long" tests notebooks

long: kernels
	$(PYTEST) -m long

released: $(INSTALLED)
	$(PYTEST) -m released tests/test_compatibility.py

draws: export LAYOUTLAB_DRAWS = $(DRAWS)
draws: kernels
	$(PYTEST) tests/test_parameters.py -k test_a_draw

quick: lint
	$(PYTEST) -m "not slow" --exitfirst

lint: $(INSTALLED)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(LINT_IMPORTS) --no-logo

# Else each test process would compile the same kernels, and with PYTHONDONTWRITEBYTECODE all of lib.
kernels: $(INSTALLED)
	$(RUN) compileall -q lib
	$(RUN) layoutlab compile

lab: $(INSTALLED)
	$(RUN) jupyterlab notebooks/00_overview.ipynb --ServerApp.root_dir=. --allow-root

data: $(INSTALLED)
	$(RUN) layoutlab data

studies: $(INSTALLED)
	$(RUN) layoutlab study $(STUDIES)

refresh: reproduce
	$(RUN) layoutlab.review.refresh build

bench: export MPLBACKEND = agg
bench: $(INSTALLED)
	$(RUN) benchmarks $(STUDIES)

clean:
	$(PYTHON) -c "import shutil; shutil.rmtree('build', ignore_errors=True)"

$(INSTALLED): requirements.lock pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(0 if sys.version_info >= (3, 11) else 'Python 3.11 or newer is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	@$(PYTHON) -c "print('Installing the locked packages, which takes a few minutes the first time.')"
	$(RUN) pip install --quiet --no-deps --requirement requirements.lock
	$(RUN) pip install --quiet --no-deps --no-build-isolation --editable .
	@$(PYTHON) -c "import pathlib; pathlib.Path('$@').touch()"
