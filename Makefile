PYTHON ?= $(shell command -v python3.11 || command -v python3)
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready

.PHONY: study test test-long test-slurm test-conda test-lowest lint docs bench setup

study: $(READY)  ## run the default study; ARGS goes to snakemake
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadgroup -m "not long" $(ARGS)

test-long: $(READY)  ## the longest whole runs, which CI runs too
	$(BIN)/pytest -n 2 --dist loadgroup -m long $(ARGS)

test-slurm: $(READY)  ## as root: the tiny study on a private one-node Slurm
	tests/workflow/with_slurm.sh $(BIN)/pytest tests/workflow/test_slurm.py $(ARGS)

test-conda: $(READY)  ## with conda on the PATH: the tiny study under --sdm conda
	PIGGYNAV_TEST_CONDA=1 $(BIN)/pytest tests/workflow/test_conda.py $(ARGS)

test-lowest: $(READY)  ## the tests, with every dependency at its lower bound
	$(PYTHON) -m venv --clear .venv-lowest
	$(BIN)/python envs/pins.py lowest > .venv-lowest/lowest.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/lowest.txt --editable '.[slurm,dev]'
	PIGGYNAV_TEST_LOWEST=1 .venv-lowest/bin/pytest -n 2 --dist loadgroup $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakemake --lint

docs: $(READY)  ## the manual as a site, in site/; any warning fails
	$(BIN)/mkdocs build

bench: $(READY) .venv-peers/.ready  ## the kernel, beside its peers
	$(BIN)/python benchmarks/missions.py HEAD .venv-peers/bin/python
	$(BIN)/python benchmarks/kernel.py .venv-peers/bin/python

setup: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement envs/requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv-peers/.ready: envs/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet --requirement envs/peers.txt
	touch $@
