PYTHON ?= python3
VENV ?= .venv
DATA ?= ../shared/data
BIN := $(VENV)/bin
NATIVE := $(wildcard bnner/native/*.cpp bnner/native/*/*.h)
BUILD_INPUTS := pyproject.toml setup.py $(NATIVE)

.PHONY: install demo demo-training test test-slow test-clang lint fuzz
.DELETE_ON_ERROR:

install: $(VENV)/.installed

demo: $(VENV)/.installed
	$(BIN)/bnner tag examples/news.jsonl --output out/demo --overwrite
	$(BIN)/bnner report out/demo --output out/demo.html
	@echo "The first sentence of out/demo:"
	@head -n 1 out/demo/part-*.jsonl

demo-training: $(VENV)/.installed-train
	$(BIN)/bnner induce --corpus examples/news.jsonl --wikipedia examples/wiki.xml --output out/resources \
	    --min-count 1 --affix-threshold 3
	$(BIN)/bnner train --pos examples/labelled.conll --ner examples/labelled.conll --resources out/resources \
	    --output out/example.bnner
	$(BIN)/bnner tag examples/news.jsonl --model out/example.bnner --output out/trained --overwrite

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m slow

# macOS builds with Clang, which treats vector types in its own way.
test-clang: $(VENV)/.installed-dev
	CC=clang CXX=clang++ $(BIN)/python setup.py -q build --build-base build/clang --build-lib build/clang/lib
	PYTHONPATH=build/clang/lib $(BIN)/python -P -c 'from bnner.native import core; assert "clang" in core.__file__'
	PYTHONPATH=build/clang/lib $(BIN)/pytest -q tests/tagging/test_compiled_pass.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy --strict bnner pipelines models

# A copy of the library is compiled with AddressSanitizer, which Python's own allocator would blind.
FUZZ_SECONDS ?= 30
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -g
fuzz: $(VENV)/.installed-dev
	CFLAGS="$(SANITIZE)" CXXFLAGS="$(SANITIZE)" $(BIN)/python setup.py -q build \
	    --build-base build/fuzz --build-lib build/fuzz/lib
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc PYTHONPATH=build/fuzz/lib \
	    $(BIN)/python tests/fuzz.py $(FUZZ_SECONDS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.installed-train $(VENV)/.installed-dev: $(VENV)/.installed-%: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/pip install -q -e '.[$*]'
	touch $@ $(VENV)/.installed

include models/recipe.mk deploy/deploy.mk benchmarks/benchmarks.mk
