# `make models` rebuilds the shipped files from the data in DATA. Delete build/models to start afresh.
STEPS := build/models
LABELLED := $(DATA)/model-labelled
ENTITIES := $(LABELLED)/entities-train.conll.gz
BOTH_LAYERS := --pos $(LABELLED)/both-layers-train.conll.gz --ner $(ENTITIES) $(DATA)/ner/rifat/train.txt
TRAIN := $(BIN)/bnner train --types PER,LOC,ORG

.PHONY: models
models: $(addprefix $(STEPS)/,pipelined.bnner joint.bnner transliterator.bnner)
	cp $^ models/

$(STEPS)/induced/resources.json: | $(VENV)/.installed-dev
	$(BIN)/bnner induce --corpus $(DATA)/news $(DATA)/news-more $(DATA)/blogs --output $(@D) \
	    --wikipedia $(DATA)/wikipedia/bnwiki-prose-multistream.xml.bz2 $(DATA)/wikipedia/real/bnwiki-mini.xml.bz2

$(STEPS)/first.bnner: $(STEPS)/induced/resources.json
	$(TRAIN) --resources $(<D) --ner $(ENTITIES) --output $@

$(STEPS)/resources/titles.tsv: $(STEPS)/first.bnner
	$(BIN)/python -m bnner_models.resources_recipe --induced $(STEPS)/induced --model $< --output $(@D) \
	    --training $(ENTITIES) --development $(LABELLED)/entities-dev.conll --news $(DATA)/news/* $(DATA)/news-more/*

$(STEPS)/pipelined.bnner: $(STEPS)/resources/titles.tsv
	$(TRAIN) --resources $(<D) --carry $(BOTH_LAYERS) --output $@

$(STEPS)/joint.bnner: $(STEPS)/pipelined.bnner
	$(TRAIN) --base $< --from-scratch --architecture joint --carry $(BOTH_LAYERS) --output $@

$(STEPS)/transliterator.bnner: | $(VENV)/.installed-dev
	mkdir -p $(@D)
	$(BIN)/python -m bnner_models.transliteration_recipe $(DATA)/lists $@
