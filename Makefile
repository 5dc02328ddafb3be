# Each target sets up .venv first. Without make, see the plain commands in docs/publishing.md.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
READY := .venv/.installed
BINDER := _build/binder/.installed
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 8

# Notebooks and tests already run side by side, so NumPy keeps to one thread in each.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export MKL_NUM_THREADS := 1
export VECLIB_MAXIMUM_THREADS := 1

.PHONY: book serve lab author pdf exercises test lint test-package test-notebooks test-site bench bench-site clean
.PHONY: pins test-wheels test-newest test-lowest
.NOTPARALLEL:

book: $(READY)
	$(BIN)/python -m booktools book

serve: book
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

lab: $(READY)
	$(BIN)/python -m booktools edition
	$(BIN)/jupyter lab notebooks/contents.ipynb

author: $(READY)
	$(BIN)/jupyter lab

pdf: book
	$(BIN)/python -m booktools pdf

exercises: $(READY)
	$(BIN)/python -m simcmp.exercises

test: lint test-package test-notebooks test-site

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-package: $(READY)
	$(PYTEST) --dist worksteal --doctest-modules simcmp tests --ignore tests/site

# The build runs the author's copies, with their asserts. This runs what a reader downloads.
test-notebooks: book
	$(PYTEST) --dist loadscope --nbval-lax --nbval-current-env _build/html/notebooks exercises/solutions

# Without Chromium the browser tests are skipped, and -rs says so. REQUIRE_BROWSER=1 fails instead.
test-site: book $(BINDER)
	$(PYTEST) --dist loadgroup -rsfE tests/site

# These need the network. NEWEST names a Python 3.13 that is not on the path.
pins: $(READY)
	$(BIN)/python -m booktools.pins

test-wheels: $(READY)
	$(BIN)/python -m booktools.wheels

test-newest: $(READY)
	$(BIN)/python -m booktools.environments newest $(if $(NEWEST),--python $(NEWEST)) -q -n auto --dist worksteal

test-lowest: $(READY)
	$(BIN)/python -m booktools.environments lowest -q -n auto --dist worksteal

bench: $(READY)
	$(BIN)/python benchmarks/run.py

bench-site: book
	$(BIN)/python -m benchmarks.site --notebooks

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one, as in: make PYTHON=python3.12"; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check -r requirements.txt
	touch $@

# Only what Binder installs, for the tests in JupyterLab. uv is over a minute quicker than pip,
# but does not read pip's settings, such as a mirror.
$(BINDER): binder/requirements.txt pyproject.toml | $(READY)
	$(BIN)/python -m venv --clear --without-pip $(@D)
	$(BIN)/uv pip install -q --python $(@D) -r binder/requirements.txt || \
		$(BIN)/python -m pip --python $(@D)/bin/python install -q -r binder/requirements.txt
	touch $@
