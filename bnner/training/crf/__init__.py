"""Fits a linear-chain CRF by stochastic gradient descent, from nothing or from another model's weights."""
