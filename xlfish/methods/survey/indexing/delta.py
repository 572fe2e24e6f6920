"""The delta model of one age: where it is present, and how many are caught where it is.

The Tweedie family has no part for presence: its one model of the numbers takes the empty hauls too.
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats, gam
from xlfish.methods.gam.tweedie import LOWEST_POWER
from xlfish.methods.survey.indexing.model import Model

FEWEST_SPARE = 5  # hauls with the age, beyond one for each year and gear
NEAR_LIMIT = 0.01  # of the Tweedie power
POSITIVE_FAMILIES = {"gamma": gam.GAMMA, "lognormal": gam.GAUSSIAN, "tweedie": gam.TWEEDIE}


@dataclass(frozen=True)
class Delta:
    """Flags are by haul. With no positive part, the age is too rare for a model."""

    fitted: Flags  # its number is known, and its year has the age
    present: Flags
    presence: gam.Fit | None  # None also if the age is in every haul, or the family is Tweedie
    positive: gam.Fit | None
    cuts: tuple[str, ...] = ()
    log_likelihood: float = np.nan

    @property
    def parts(self) -> dict[str, gam.Fit]:
        return {name: fit for name, fit in (("presence", self.presence), ("positive", self.positive)) if fit}

    def rows(self, part: str) -> Flags:
        """The hauls that a part was fitted to."""
        return self.present if part == "positive" and np.isnan(self.power) else self.fitted

    @property
    def power(self) -> float:
        return self.positive.power if self.positive else np.nan

    @property
    def lift(self) -> float:
        """From the positive part's linear predictor to the log of its mean."""
        return self.positive.scale / 2 if self.positive and self.positive.family is gam.GAUSSIAN else 0.0

    @property
    def lift_variance(self) -> float:
        """Half a variance that is estimated on n degrees of freedom has the variance 2 (σ² / 2)² / n."""
        return 2 * self.lift**2 / max(self.present.sum() - self.positive.parameters + 1, 1) if self.positive else 0.0


def rows_to_fit(model: Model, numbers: Floats, among: Flags) -> tuple[Flags, Flags]:
    """The hauls of each part. A year without the age is in neither: its effect would be minus infinity."""
    year, present = model.hauls.year, among & (numbers > model.settings.least_catch)
    fitted = among & ~np.isnan(numbers)
    if model.settings.uses("year"):
        fitted &= np.isin(year, year[present])
    return fitted, present


def observations(model: Model, part: str, numbers: Floats, fitted: Flags, present: Flags) -> tuple[Flags, Floats]:
    """A part's hauls, and its response in them.

    For the Tweedie too a number up to the cutoff is zero: a key leaves a trace of every age in every haul with fish.
    So all the families describe the same data, and their likelihoods can be compared.
    """
    if part == "presence":
        return fitted, present[fitted].astype(float)
    if model.settings.family == "tweedie":
        return fitted, np.where(present, numbers, 0)[fitted]
    return present, numbers[present] if model.settings.family == "gamma" else np.log(numbers[present])


def fit_delta(model: Model, numbers: Floats) -> Delta:
    fitted, present = rows_to_fit(model, numbers, np.ones(len(numbers), dtype=bool))
    with_age = model.hauls.take(present)
    gears = len(np.unique(with_age.gear)) - 1 if model.settings.uses("gear") else 0
    spare = len(with_age) - len(np.unique(with_age.year)) - gears
    if spare < FEWEST_SPARE:
        return Delta(fitted, present, None, None)

    rows, response = observations(model, "positive", numbers, fitted, present)
    hauls, family = model.hauls.take(rows), POSITIVE_FAMILIES[model.settings.family]
    terms, cuts = model.terms("positive", hauls.columns, spare)
    positive = gam.fit(terms, hauls.columns, response, family, offset=model.offset(hauls.duration))
    # The density is that of the numbers, not of their logarithms, so that the families can be compared.
    log_likelihood = positive.log_likelihood - (response.sum() if family is gam.GAUSSIAN else 0)
    if positive.power < LOWEST_POWER + NEAR_LIMIT:  # the density is then spikes at whole numbers, of any height
        log_likelihood = np.nan

    presence = None
    if absences := int(fitted.sum() - rows.sum()):
        hauls = model.hauls.take(fitted)
        terms, more_cuts = model.terms("presence", hauls.columns, min(absences, len(with_age)))
        outcome = present[fitted].astype(float)
        presence = gam.fit(terms, hauls.columns, outcome, gam.BINOMIAL, offset=model.offset(hauls.duration))
        cuts, log_likelihood = cuts + more_cuts, log_likelihood + presence.log_likelihood
    return Delta(fitted, present, presence, positive, tuple(dict.fromkeys(cuts)), float(log_likelihood))
