# Every target does its own set-up, in .venv, at the versions of requirements.lock.
PYTHON ?= python3
DRAWS ?= 200
SEED ?= 0
PORT ?= 8000
# Where the book is published, if it is: see book/reproduce.md.
REPOSITORY =
SITE =
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable
UNPAIRED = $(filter-out $(patsubst %.ipynb,%.py,$(wildcard notebooks/*.ipynb)),$(wildcard notebooks/*.py))

.PHONY: book quick test lint format lowest serve lab bench lock clean

book: .venv/book.ok  ## compute every figure and build _build/html
	$(BIN)/python -m book.build --draws $(DRAWS) --seed $(SEED) --repository "$(REPOSITORY)" --site "$(SITE)"

quick: lint  ## lint, and run the package's own tests: no book, browser or ray tracer
	$(BIN)/python -m book.scripts test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal \
	  --ignore tests/book --ignore tests/files/test_sionna.py

test: .venv/test.ok lint  ## lint, build a small book in _build/test, and run every test
	$(BIN)/python -m book.scripts test
	$(BIN)/python -m book.build --draws 4 --out _build/test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

lint: .venv/quick.ok
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m book.scripts lint
	$(BIN)/check-jsonschema --builtin-schema github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema citation-file-format CITATION.cff

format: .venv/quick.ok  ## format the Python and the JavaScript
	$(BIN)/ruff format .
	$(BIN)/python -m book.scripts format

lowest: .venv/pyvenv.cfg  ## install the package at its lowest declared versions, and use it
	$(BIN)/python .ci/lowest.py _build/lowest

serve: .venv/book.ok  ## show the book as last built, building it first if there is none
	test -f _build/html/index.html || $(MAKE) book
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory _build/html $(PORT)

lab: .venv/book.ok  ## open the chapters in JupyterLab
	$(if $(UNPAIRED),$(BIN)/python -m book.folds $(UNPAIRED))
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab

bench: .venv/test.ok  ## time the solvers beside their yardsticks
	$(BIN)/python -m benchmarks --draws $(DRAWS)

lock:  ## resolve the versions again; needs uv
	uv pip compile --quiet pyproject.toml --extra test --universal --python-version 3.11 \
	  --no-header --no-annotate --output-file requirements.lock

clean:
	rm -rf _build

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sixdma needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/book.ok: .venv/pyvenv.cfg pyproject.toml requirements.lock
	$(INSTALL) '.[book]'
	touch $@

.venv/quick.ok: .venv/pyvenv.cfg pyproject.toml requirements.lock
	$(INSTALL) '.[quick]'
	touch $@

.venv/test.ok: .venv/pyvenv.cfg pyproject.toml requirements.lock
	$(INSTALL) '.[test]'
	touch $@ .venv/book.ok .venv/quick.ok
