"""A parser for each format. Each gives records, and none knows which field holds the text."""
