"""The kinds of sequence model. Each module has a stage that a bundle stores, and the means to train and run it."""
