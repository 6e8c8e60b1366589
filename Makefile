PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
RELEASE := 40795c1
AXE := _build/axe-core-4.14.1.tgz
PEERS := benchmarks/.peers

.PHONY: book test lint reproduce benchmark

book: $(READY)
	$(BIN)/eegrep build
	@echo "To read it, with its exercises working: $(BIN)/eegrep serve"

test: $(READY)
	-PYTHONPATH=book/extension $(BIN)/python -m eegrep_site._runtime
	-test -z "$(ALL)" || test -f $(AXE) || (mkdir -p _build && cd _build && npm pack --silent axe-core@4.14.1)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(if $(ALL),,-m "not slow")

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

reproduce: $(READY)
	$(BIN)/eegrep reproduce
	PYTHONPATH=book/extension $(BIN)/python -m eegrep_site._hour

benchmark: $(READY) $(PEERS)/.ready
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/detection.py
	mkdir -p _build/$(RELEASE) && git archive $(RELEASE) | tar -x -C _build/$(RELEASE)
	$(BIN)/python benchmarks/reruns.py _build/$(RELEASE) $(RELEASE)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

$(PEERS)/.ready: benchmarks/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet -r benchmarks/peers.txt
	$(PEERS)/bin/python -m pip install --quiet --no-deps tftb==0.2.0
	touch $@
