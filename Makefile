PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
LOWEST := .venv/lowest
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: demo install kernels lint test test-lowest

demo: kernels
	@HEDGENET_LOG_LEVEL=$${HEDGENET_LOG_LEVEL:-WARNING} exec $(BIN)/hedgenet serve --port $(PORT) --demo

install: .venv/installed kernels

kernels: .venv/installed-runtime
	@$(BIN)/python -m solver.warmup

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint install
	$(BIN)/pytest --numprocesses 3 --dist loadfile

# The tests, with every dependency at exactly the lower bound that pyproject.toml declares.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n '/^dependencies = /,/^]/s/^ *"\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/pip install --quiet --only-binary :all: --requirement $(LOWEST)/bounds.txt --editable ".[dev]"
	$(LOWEST)/bin/python -m solver.warmup
	$(LOWEST)/bin/pytest --numprocesses 3 --dist loadfile

.venv/installed-runtime: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Hedgenet needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

.venv/installed: .venv/installed-runtime
	$(INSTALL) ".[dev]"
	@touch $@
