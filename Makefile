PYTHON ?= python3
BIN := .venv/bin
PORT_OPTION := $(if $(PORT),--port $(PORT))

.PHONY: run demo test lint bench messages

run: .venv/.installed
	@$(BIN)/python manage.py serve $(PORT_OPTION)

demo: .venv/.installed
	@$(BIN)/python manage.py demo $(PORT_OPTION)

test: .venv/.installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

messages: .venv/.installed
	$(BIN)/python -m tools.messages

.venv/.installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Luftreg needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt
	@touch $@

.venv/.installed-dev: requirements-dev.txt .venv/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@
