PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
READY = $(VENV)/.installed
PYTEST = $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile
GRADES ?= grades
RESOLUTION ?= highest

.PHONY: book check test lint lab edit pdf assignments grade mark bench pins clean

book: $(READY)
	$(BIN)/jupyter-book build --warningiserror --keep-going .
	@echo "Open _build/html/index.html in a browser."

# There is a worker on each core already, and BLAS's threads would fight them.
check test: export OMP_NUM_THREADS = 1
check test: export OPENBLAS_NUM_THREADS = 1
check test: export MKL_NUM_THREADS = 1

check: lint
	$(PYTEST) --quiet -m "not slow" tests lessons_lib \
		--ignore=tests/browser --ignore=tests/course --ignore=tests/publishing

test: book
	@$(BIN)/python -m tools.chromium || true
	$(PYTEST)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY)
	@test -f notebooks/contents.ipynb || $(BIN)/lessons notebooks notebooks
	$(BIN)/jupyter-lab --LabApp.app_settings_dir=tools/lab/notebooks notebooks/contents.ipynb \
		--ServerApp.root_dir=notebooks

edit: $(READY)
	$(BIN)/jupyter-lab --LabApp.app_settings_dir=tools/lab/sources --LabApp.default_url=/lab/tree/book/index.md

pdf: $(READY)
	@command -v latexmk >/dev/null || { echo "The PDF needs LaTeX: see docs/publishing.md."; exit 1; }
	$(BIN)/jupyter-book build --warningiserror --keep-going --builder latex .
	cd _build/latex && latexmk -pdf -dvi- -ps- -interaction=nonstopmode -halt-on-error -silent structured-matrices.tex
	@echo "The book is in _build/latex/structured-matrices.pdf."

assignments: $(READY)
	$(BIN)/python -m course handouts

# The shell, not make, expands these two, so that a folder's name may hold any character.
grade mark: export GRADES := $(GRADES)
grade: $(READY)
	@test -n "$$SUBMISSIONS" || { echo "Usage: make grade SUBMISSIONS=folder [GRADES=folder]"; exit 1; }
	$(BIN)/python -m course grade "$$SUBMISSIONS" --output "$$GRADES"

mark: $(READY)
	$(BIN)/python -m course mark "$$GRADES"

bench: $(READY)
	$(BIN)/python -m benchmarks $(ROWS)

# Rewrites requirements.txt from the ranges in pyproject.toml. Needs uv.
pins:
	mkdir -p _build
	uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 --fork-strategy fewest \
		--resolution $(RESOLUTION) --no-header --no-annotate > _build/pins.txt
	{ echo "# Written by 'make pins' from pyproject.toml."; echo "-e ."; cat _build/pins.txt; } > requirements.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("This needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
