# Needs Python 3.11 to 3.14 with pip. Examples: make SCALE=paper, make FLAGS=--verbose
PYTHON ?= python3
SCALE ?= quick
# For `outsample reproduce`.
FLAGS =
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: all setup test lint docs pins

all: setup  ## rebuild and audit every exhibit
	@.venv/bin/outsample reproduce --scale $(SCALE) $(FLAGS)

setup: .venv/installed  ## make .venv from the pinned versions

test: setup
	.venv/bin/pytest --numprocesses=auto --maxprocesses=4 --dist=loadgroup

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/snakefmt --check Snakefile workflow/rules workflow/new-study
	.venv/bin/snakemake --lint

docs: setup  ## fill in the generated parts of README.md and docs/
	.venv/bin/python docs/generate.py

pins: setup  ## after a change to the dependencies in pyproject.toml
	.venv/bin/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pins" --output-file requirements.txt

# uv is several times faster, but only pip reads pip's configuration.
PINNED = --quiet --no-deps --requirement requirements.txt --editable .
.venv/installed: requirements.txt pyproject.toml
	@$(if $(wildcard .venv/bin/python),.venv/bin/python,$(PYTHON)) scripts/check_platform.py
	@echo "Installing the pinned packages into .venv"
	@test -x .venv/bin/python || $(PYTHON) -m venv .venv
	@.venv/bin/python -m pip install --quiet --constraint requirements.txt uv
	@.venv/bin/uv pip install --python .venv --compile-bytecode $(PINNED) \
		|| .venv/bin/python -m pip install $(PINNED)
	@touch $@
