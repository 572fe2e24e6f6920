"""The choices that shape a survey index."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Integers
from xlfish.report import XlfishError, listing

KEYS = ("spatial", "length")
FAMILIES = ("gamma", "lognormal", "tweedie")
MODELS = ("static", "maximal")
TERMS = ("year", "ship", "space", "depth", "hour", "gear", "duration")
MOST_AGES, MOST_YEARS = 60, 150


@dataclass(frozen=True)
class Settings:
    ages: tuple[int, int] = (1, 6)
    plus_group: bool = True  # the last age includes all older fish
    valid_hauls: tuple[str, ...] = ("V",)
    recording_codes: tuple[str, ...] = ("1",)
    valid_lengths: tuple[str, ...] = ("1", "10")
    class_width_mm: float = 10  # of the keys' length classes
    key: str = "spatial"
    family: str = "gamma"
    model: str = "static"
    without: frozenset[str] = frozenset()  # the terms that are switched off
    cutoff: float = 0.1  # an age is present in a haul with more fish than this
    reference_duration: float = 30  # minutes
    reference_hour: float = 12
    reference_gear: str | None = None  # None: the most used

    def __post_init__(self) -> None:
        chosen = [("key", self.key, KEYS), ("family", self.family, FAMILIES), ("model", self.model, MODELS)]
        for name, value, options in [*chosen, *(("term", term, TERMS) for term in sorted(self.without))]:
            if value not in options:
                raise XlfishError(f"The {name} must be one of {listing(options, len(options))}; not {value}.")
        if not 0 <= self.ages[0] <= self.ages[1] < self.ages[0] + MOST_AGES:
            raise XlfishError(f"The ages must run upward from 0 or more, and number at most {MOST_AGES}.")
        for name in ("class_width_mm", "cutoff", "reference_duration"):
            if not 0 < getattr(self, name) < np.inf:
                raise XlfishError(f"{name} must be above zero.")
        if not 0 <= self.reference_hour <= 24:
            raise XlfishError("reference_hour must be from 0 to 24.")

    @property
    def every_age(self) -> Integers:
        return np.arange(self.ages[0], self.ages[1] + 1)

    def uses(self, term: str) -> bool:
        return term not in self.without and (term != "gear" or self.model == "maximal")
