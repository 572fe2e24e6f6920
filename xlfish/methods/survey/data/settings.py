"""The choices that shape a survey index."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Integers
from xlfish.report import XlfishError, listing

KEYS = ("spatial", "length")
FAMILIES = ("gamma", "lognormal", "tweedie")
MODELS = ("static", "maximal")
CONVENTIONS = ("recommended", "paper")
TERMS = ("year", "ship", "space", "depth", "hour", "gear", "duration")
INDICES = ("ages", "numbers", "biomass")  # numbers at age, or else all ages together
CATCH_SOURCES, NOT_GIVEN = ("lengths", "catches"), ("zero", "unknown")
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
    index_of: str = "ages"  # the settings below are for the other two, which have no use for ages, keys or the cutoff
    from_mm: float = 0  # only fish of this length or more
    below_mm: float | None = None
    weight_length: tuple[float, float] | None = None  # a and b, for grams from cm. None: fitted to the weighed fish
    catch_from: str = ""  # blank: the recorded catches, if there are any and nothing above needs the lengths
    not_given: str = ""  # what a haul with no recorded catch is. Blank: zero if that is sure
    convention: str = "recommended"  # paper: the intervals leave out the keys and the smoothness

    def __post_init__(self) -> None:
        chosen = [("key", self.key, KEYS), ("family", self.family, FAMILIES), ("model", self.model, MODELS)]
        chosen += [("index", self.index_of, INDICES), ("catch", self.catch_from or CATCH_SOURCES[0], CATCH_SOURCES)]
        chosen += [("catch that is not given", self.not_given or NOT_GIVEN[0], NOT_GIVEN)]
        chosen += [("convention", self.convention, CONVENTIONS)]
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
        if not 0 <= self.from_mm < (np.inf if self.below_mm is None else self.below_mm):
            raise XlfishError("The range of lengths must run upward from 0 or more.")
        if self.by_age and self.has_range:
            raise XlfishError(
                "A range of lengths is for an index without ages. Choose numbers or biomass, or clear it."
            )
        if self.weight_length and not all(0 < value < np.inf for value in self.weight_length):
            raise XlfishError("a and b of the weight at length must be above zero.")

    @property
    def by_age(self) -> bool:
        return self.index_of == "ages"

    @property
    def has_range(self) -> bool:
        return self.from_mm > 0 or self.below_mm is not None

    @property
    def fish(self) -> str:
        """Those that the range of lengths takes in, in words."""
        if self.below_mm is None:
            return f"fish of {self.from_mm:g} mm or more" if self.from_mm else "all fish"
        return f"fish {f'of {self.from_mm:g} to ' if self.from_mm else ''}under {self.below_mm:g} mm"

    @property
    def least_catch(self) -> float:
        """A haul is empty unless it has more. Only a key leaves traces of fish where there were none."""
        return self.cutoff if self.by_age else 0.0

    @property
    def every_age(self) -> Integers:
        """An index without ages has one column, under age 0."""
        return np.arange(self.ages[0], self.ages[1] + 1) if self.by_age else np.zeros(1, dtype=np.int64)

    @property
    def age_names(self) -> list[str]:
        return [f"age {age}" for age in self.every_age.tolist()] if self.by_age else ["the species"]

    def uses(self, term: str) -> bool:
        return term not in self.without and (term != "gear" or self.model == "maximal")
