# Every target sets up what it needs. book/manual/developing.md describes them.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: book test lint refresh quick reproduce bench pin

book: $(READY)
	$(BIN)/python -m book.tools book

test: lint book
	$(BIN)/python -m pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh quick: $(READY)
	$(BIN)/python -m book.tools $@ $(CHAPTERS)

# The fresh results are kept until the book has been rebuilt from them, so a repeat resumes.
reproduce: $(READY)
	$(BIN)/janus reproduce -o _build/reproduce
	JANUS_RESULTS=$(CURDIR)/_build/reproduce $(BIN)/python -m book.tools fresh
	rm -rf _build/reproduced && mv _build/reproduce _build/reproduced

bench: $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks $(PARTS)

pin: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed: set PYTHON" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
