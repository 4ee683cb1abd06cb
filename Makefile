# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify test lint docs kernel bench wheel lowest

verify: .venv/.base
	@$(BIN)/interdep verify

# These each use one core, so they run side by side.
test: .venv/.dev
	$(MAKE) -j 2 docs lint kernel
	$(BIN)/pytest -q -n 2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Compile the exact search once, before the manual and both of pytest's workers need it.
kernel: .venv/.dev
	$(BIN)/python -c "from modern._subsets.exact.kernel._loader import loader; \
	loader.request(may_compile=True); loader.wait()"

docs: .venv/.dev
	$(BIN)/sphinx-build -q -W -E -b html docs docs/_build/html
	$(BIN)/sphinx-build -q -W -b doctest -d docs/_build/html/.doctrees docs docs/_build/doctest

# Everything, or some sections: make bench SECTIONS=verdicts
# Each of the studies is a script of its own. All but the first two need INTERDEP_REFERENCE_DATA.
STUDIES := verdicts grading corpus makers documents spread
BENCH := $(or $(strip $(SECTIONS)),all $(STUDIES))
bench: .venv/.bench
ifneq ($(filter-out $(STUDIES),$(BENCH)),)
	$(BIN)/python tests/benchmarks/run.py $(filter-out $(STUDIES),$(SECTIONS))
endif
	set -e; for study in $(filter $(STUDIES),$(BENCH)); do $(BIN)/python tests/benchmarks/$$study.py; done

# Both test the built wheel, not the checkout, in a new environment: make wheel PYTHON=python3.13
# `lowest` reads each ">=" of pyproject.toml as "==". It needs the oldest Python that we support,
# since old releases have no wheels for a new one.
wheel: PINS = true
lowest: PINS = grep -oE '"[A-Za-z][^" ]*>=[0-9.]+' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/'
wheel lowest:
	set -e; tmp=$$(mktemp -d); trap 'rm -rf "$$tmp"' EXIT; \
	$(PINS) > $$tmp/pins.txt; \
	$(PYTHON) -m venv $$tmp/env; \
	$$tmp/env/bin/pip wheel -q --no-deps -w $$tmp .; \
	$$tmp/env/bin/pip install -q -c $$tmp/pins.txt "$$(echo $$tmp/*.whl)[test]"; \
	cp -r tests docs README.md pyproject.toml $$tmp; \
	cd $$tmp; env/bin/pytest -q -n 2

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check -e .
	@touch $@

# uv installs these much faster than pip, but does not read pip's settings for a private index.
.venv/.dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check uv
	$(BIN)/uv pip install -q --python .venv -e ".[dev]" || \
		$(BIN)/pip install -q --disable-pip-version-check --no-compile -e ".[dev]"
	@touch .venv/.base $@

.venv/.bench: .venv/.dev
	$(BIN)/pip install -q --disable-pip-version-check -e ".[bench]"
	@touch $@
