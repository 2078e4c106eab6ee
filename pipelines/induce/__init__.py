"""The induction job: resources from a corpus and a Wikipedia dump."""
