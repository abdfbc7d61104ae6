PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
RUN := .venv/$(BIN)
LIBEMG := .venv-libemg/$(BIN)
NEUROKIT := .venv-neurokit/$(BIN)

.PHONY: demo test lint docs site data reproduce-tables benchmark

demo: .venv/installed
	$(RUN)/emgx run configs/simulated.yaml

# Each core has a test process already, so a library's own threads would only wait for each other.
test: export OMP_NUM_THREADS = 1
test: .venv/installed-dev
	$(RUN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/installed-dev
	$(RUN)/ruff check .
	$(RUN)/ruff format --check .
	$(RUN)/mypy
	$(RUN)/lint-imports

docs: .venv/installed-dev
	$(RUN)/python docs/write_components.py
	$(RUN)/python docs/tools/replay.py

site: .venv/installed-dev
	$(RUN)/mkdocs build

data: .venv/installed
	for name in khushaba 3dc sfu ninapro-db1 ninapro-db5; do $(RUN)/emgx fetch $$name || exit; done

reproduce-tables: .venv/installed
	$(RUN)/emgx reproduce

benchmark: .venv/installed .venv-libemg/installed .venv-neurokit/installed
	$(RUN)/python benchmarks/all.py $(LIBEMG)/python --neurokit $(NEUROKIT)/python

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(RUN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(RUN)/python -m pip install --quiet --editable ".[dev]"
	touch .venv/installed $@

# LibEMG needs NumPy 1, so it cannot share an environment with emgx.
.venv-libemg/installed:
	$(PYTHON) -m venv .venv-libemg
	$(LIBEMG)/python -m pip install --quiet libemg==2.0.3
	touch $@

.venv-neurokit/installed:
	$(PYTHON) -m venv .venv-neurokit
	$(NEUROKIT)/python -m pip install --quiet neurokit2==0.3.0
	touch $@
