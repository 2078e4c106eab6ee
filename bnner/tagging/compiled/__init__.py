"""Hands a model to the compiled pass in bnner/native, and takes its results back. Needs the extension."""
