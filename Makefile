PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: demo test test-slow lint check-install bench reference setup constraints

demo: $(VENV)/.runtime
	@$(BIN)/tirage demo

test: setup
	$(PYTEST) -m "not slow"

test-slow: setup
	$(PYTEST) -m slow

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-install: setup
	PYTHON=$(abspath $(BIN))/python bash .ci/check-install

bench: setup
	$(BIN)/python -m tests.postgres_server $(BIN)/python -m benchmarks $(BENCH)

reference: setup
	$(BIN)/python docs/make_reference.py

setup: $(VENV)/.dev

# Needs uv.
constraints:
	head -n 1 constraints.txt > constraints.new
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--quiet --no-header --no-annotate >> constraints.new
	mv constraints.new constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Tirage needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tirage into $(VENV), which takes a minute or two."
	@$(INSTALL) -e .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Tirage and its test tools into $(VENV), which takes a minute or two."
	@$(INSTALL) -e '.[dev]'
	@touch $@ $(VENV)/.runtime
