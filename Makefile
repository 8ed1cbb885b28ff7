PYTHON ?= python3
VENV := .venv
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: demo test lint test-install test-r test-nextflow test-galaxy test-image lint-galaxy lint-image benchmark paper error-rates clean

demo: $(VENV)/.core
	@command=$$(gcat example demo) && echo "$$command" && eval "$$command"
	@echo "Open the report in a browser: demo/report.html"

test: $(VENV)/.test
	pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.dev
	ruff check .
	ruff format --check .
	mypy

test-install: | $(VENV)/pyvenv.cfg
	scripts/test_install.sh

test-r: $(VENV)/.core
	r_package/test.sh

test-nextflow: $(VENV)/.test
	nextflow/test.sh

test-galaxy: $(VENV)/.core
	galaxy_tool/test.sh

test-image: $(VENV)/.core
	container/test.sh

lint-galaxy: $(VENV)/.core
	galaxy_tool/lint.sh

lint-image: $(VENV)/.core
	container/lint.sh

benchmark: $(VENV)/.benchmark
	python -m benchmarks

paper: $(VENV)/.core
	python -m paper

error-rates: $(VENV)/.benchmark
	python -m paper.error_rates

clean:
	rm -rf $(VENV) .tools demo build dist

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gcat needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); false; }

$(VENV)/.core: pyproject.toml | $(VENV)/pyvenv.cfg
	$(VENV)/bin/python -m pip install --quiet --editable .
	@touch $@

# One stamp for each extra of pyproject.toml.
$(VENV)/.test $(VENV)/.dev $(VENV)/.r $(VENV)/.benchmark: $(VENV)/.%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(VENV)/bin/python -m pip install --quiet --editable '.[$*]'
	@touch $@
