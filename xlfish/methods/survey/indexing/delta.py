"""The delta model of one age: where it is present, and how many are caught where it is."""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Flags, Floats, gam
from xlfish.methods.survey.indexing.model import Model

FEWEST_SPARE = 5  # hauls with the age, beyond one for each year and gear


@dataclass(frozen=True)
class Delta:
    """Flags are by haul. With no positive part, the age is too rare for a model."""

    fitted: Flags  # its number is known, and its year has the age
    present: Flags
    presence: gam.Fit | None  # None also if the age is in every haul
    positive: gam.Fit | None
    cuts: tuple[str, ...] = ()
    log_likelihood: float = np.nan

    @property
    def parts(self) -> dict[str, gam.Fit]:
        return {name: fit for name, fit in (("presence", self.presence), ("positive", self.positive)) if fit}

    @property
    def lift(self) -> float:
        """From the positive part's linear predictor to the log of its mean."""
        return self.positive.scale / 2 if self.positive and self.positive.family is gam.GAUSSIAN else 0.0


def rows_to_fit(model: Model, numbers: Floats, among: Flags) -> tuple[Flags, Flags]:
    """The hauls of each part. A year without the age is in neither: its effect would be minus infinity."""
    year, present = model.hauls.year, among & (numbers > model.settings.least_catch)
    fitted = among & ~np.isnan(numbers)
    if model.settings.uses("year"):
        fitted &= np.isin(year, year[present])
    return fitted, present


def positive_response(model: Model, numbers: Floats) -> tuple[Floats, gam.Family]:
    return (numbers, gam.GAMMA) if model.settings.family == "gamma" else (np.log(numbers), gam.GAUSSIAN)


def fit_delta(model: Model, numbers: Floats) -> Delta:
    fitted, present = rows_to_fit(model, numbers, np.ones(len(numbers), dtype=bool))
    with_age = model.hauls.take(present)
    gears = len(np.unique(with_age.gear)) - 1 if model.settings.uses("gear") else 0
    spare = len(with_age) - len(np.unique(with_age.year)) - gears
    if spare < FEWEST_SPARE:
        return Delta(fitted, present, None, None)

    response, family = positive_response(model, numbers[present])
    terms, cuts = model.terms("positive", with_age.columns, spare)
    positive = gam.fit(terms, with_age.columns, response, family, offset=model.offset(with_age.duration))
    # The density is that of the numbers, not of their logarithms, so that the families can be compared.
    log_likelihood = positive.log_likelihood - (response.sum() if family is gam.GAUSSIAN else 0)

    presence = None
    if absences := int(fitted.sum()) - len(with_age):
        hauls = model.hauls.take(fitted)
        terms, more_cuts = model.terms("presence", hauls.columns, min(absences, len(with_age)))
        outcome = present[fitted].astype(float)
        presence = gam.fit(terms, hauls.columns, outcome, gam.BINOMIAL, offset=model.offset(hauls.duration))
        cuts, log_likelihood = cuts + more_cuts, log_likelihood + presence.log_likelihood
    return Delta(fitted, present, presence, positive, tuple(dict.fromkeys(cuts)), float(log_likelihood))
