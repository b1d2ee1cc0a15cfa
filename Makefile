# Every target sets up what it needs. book/manual/developing.md describes them.
VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif
READY := $(VENV)/.ready
# JupyterLab is pinned apart, because Binder reads requirements.txt and brings its own.
LAB := $(VENV)/.lab
LAB_PINS := tests/book/browser/requirements.txt
AXE := $(VENV)/node_modules/axe-core/axe.min.js
PIN := $(BIN)/uv pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet

.PHONY: book test unit lint releases refresh quick reproduce bench pin

book: $(READY)
	$(BIN)/python -m book.tools book

test: $(LAB) $(AXE)
	$(MAKE) --jobs 2 lint book
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

unit: $(READY)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -m "not (slow or lengthy)" tests/library

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

releases: $(READY)
	$(BIN)/python -m pytest -m "slow or not slow" tests/released

refresh quick: $(READY)
	$(BIN)/python -m book.tools $@ $(CHAPTERS)

# The fresh results are kept until the book has been rebuilt from them, so a repeat resumes, and
# the parts add up to the whole.
reproduce: $(READY)
	$(BIN)/janus reproduce -o _build/reproduce $(if $(PART),--part $(PART))
ifndef PART
	JANUS_RESULTS=$(CURDIR)/_build/reproduce $(BIN)/python -m book.tools fresh
	$(BIN)/python -m pytest -m slow --ignore tests/released
	rm -rf _build/reproduced && mv _build/reproduce _build/reproduced
endif

bench: $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks $(PARTS)

pin: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(PIN) pyproject.toml --extra chapters --extra checks --output-file requirements.txt
	echo jupyterlab | $(PIN) - --constraint requirements.txt --output-file $(LAB_PINS)

# Without npm the accessibility tests skip, as the other browser tests do without Chromium.
$(AXE): | $(READY)
	-npm install --silent --no-save --ignore-scripts --prefix $(VENV) axe-core@4.11.0

$(LAB): $(READY) $(LAB_PINS)
	$(BIN)/python -m pip install --quiet --requirement $(LAB_PINS)
	touch $@

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed: set PYTHON" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
