# `make benchmark-NAME` runs benchmarks/NAME.py. Most need the resources that `make models` leaves in build/.
BENCHMARKS := build/benchmarks

benchmark-%: $(VENV)/.installed-dev $(BENCHMARKS)/peer/.installed $(BENCHMARKS)/ours/.installed
	$(BIN)/pip install -q anyascii indic-transliteration rapidfuzz
	DATA=$(DATA) OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/$*.py $(ARGS)

benchmark-speed: $(BENCHMARKS)/release/.installed

benchmark-induction: $(VENV)/.installed-dev
	DATA=$(DATA) $(BIN)/python benchmarks/induction.py $(ARGS)

$(BENCHMARKS)/peer/.installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install -q bnlp-toolkit==4.4.1
	touch $@

# As a user would have it: from the wheel, with no extras.
$(BENCHMARKS)/ours/.installed: $(DEPLOY)/dist/.built
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install -q $(DEPLOY)/dist/*.whl
	$(@D)/bin/pip install -q --no-deps --force-reinstall $(DEPLOY)/dist/*.whl
	touch $@

# One peer is bnner's own first release, out of this repository's history.
benchmark-object-store: $(VENV)/.installed-dev $(BENCHMARKS)/release/.installed
	$(BIN)/python benchmarks/object_store.py

$(BENCHMARKS)/release/.installed: | $(VENV)/.installed-dev
	rm -rf $(@D) && mkdir -p $(@D)/source
	git archive 4a14061 | tar -x -C $(@D)/source
	$(BIN)/pip install -q --no-deps --target $(@D)/lib $(@D)/source
	touch $@
