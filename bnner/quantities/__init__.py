"""Dates, times, money, percentages, measures and numbers in running text, with their values."""
