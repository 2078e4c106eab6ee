"""Joins the short names of a document to the full names that they stand for."""
