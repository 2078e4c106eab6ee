"""What a document or a user's list adds to the model's own belief in an entity."""

import math
from typing import NamedTuple

_LEAST = 1e-6


class Evidence(NamedTuple):
    """A logistic regression from the CRF's log odds for a span to its log odds once something else is known."""

    slope: float
    intercept: float

    def update(self, chance: float) -> float:
        chance = min(max(chance, _LEAST), 1 - _LEAST)
        return 1 / (1 + math.exp(-self.slope * math.log(chance / (1 - chance)) - self.intercept))


# Checked on development data by benchmarks/calibration.py.
NAMED_IN_DOCUMENT = Evidence(0.5, 1.5)
LISTED_WORD = Evidence(0.6, 2.0)
LISTED_PHRASE = Evidence(0.3, 3.0)
CALIBRATION = Evidence(0.8, 0.0)
"""Comes last, for every entity, since a CRF is a little too sure of itself."""
