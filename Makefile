# Every target builds .venv first, on the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab

lab: .venv/.course
	$(BIN)/nla-course start my-course -- $(OPTIONS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "The course needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.course: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install -c constraints.txt -e .
	@touch $@

# For maintainers. The students' edition of this file ends above this line.
.PHONY: install test lint notebooks pins bench book site test-site test-hub test-binder

install: .venv/.everything

# The tests run side by side, so each process gets one BLAS thread.
test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup \
		--nbval --nbval-current-env --nbval-sanitize-with tests/nbval.cfg $(OPTIONS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: install
	$(BIN)/python -m tools.notebooks $(ONLY)
	$(BIN)/nla-course release

pins: install
	$(BIN)/python -m tools.pins $(OPTIONS)

bench: install
	$(BIN)/python -m benchmarks $(ONLY)

book: install
	$(BIN)/python -m tools.book $(OPTIONS)

site: .venv/.site
	$(BIN)/python -m tools.site $(OPTIONS)

test-site: .venv/.site
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup -m slow tests/site $(OPTIONS)

test-hub: .venv/.hosting
	$(BIN)/pytest -m slow tests/hosting/test_hub.py $(OPTIONS)

test-binder: .venv/.hosting
	$(BIN)/pytest -m slow tests/hosting/test_binder.py $(OPTIONS)

.venv/.everything: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install -c constraints.txt -e ".[grading,test,book]"
	@touch $@ .venv/.course

.venv/.site: .venv/.everything
	$(BIN)/python -m pip install -c constraints.txt -e ".[site]"
	@touch $@

.venv/.hosting: .venv/.everything
	$(BIN)/python -m pip install -c constraints.txt -e ".[hosting]"
	@touch $@
