"""Mean weight at age from length-stratified samples.

W(l) = a l^b        P(l | age) ∝ P(age | l) P(l)        weight at age = Σ W(l) P(l | age)
"""

from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats, Integers, gam
from xlfish.methods.survey.ageing.checks import by_age
from xlfish.methods.survey.ageing.keys import raw_key
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.selecting.relations import PLAUSIBLE_POWER, can_be_fitted, length_weight
from xlfish.methods.survey.selecting.selection import Catches
from xlfish.methods.verdict import Check, check
from xlfish.report import XlfishError

SMOOTH_SIZE, FEWEST_YEARS = 6, 5
LEAST_COVERED = 0.9  # the share of a year's catch in length classes with aged fish


@dataclass(frozen=True)
class Weights:
    """Tables are years by ages, NaN where there is nothing to go by."""

    years: Integers
    ages: Integers
    weight: Floats  # g
    smoothed: Floats  # over years; it bridges gaps, but goes no further than the first and last weight
    smoothed_se: Floats
    mean_length: Floats  # cm
    a: Floats  # by year, for grams from centimetres
    b: Floats
    covered: Floats  # by year: the share of the measured catch in length classes with aged fish
    checks: tuple[Check, ...]


def mean_at_age(values: Floats, numbers: Floats, key: Floats) -> Floats:
    """The mean of a value by length class, such as a × length^b, for each age. NaN for an age with no fish.

    `numbers` is the catch in those classes, and `key` is classes by ages.
    """
    if key.ndim != 2 or not len(values) == len(numbers) == len(key) or np.any(numbers < 0) or np.any(key < 0):
        raise XlfishError(
            "The key needs a row for each length class, and no number in it or the catch can be negative."
        )
    joint = np.nan_to_num(key) * numbers[:, None]
    return np.asarray(values @ joint / np.where(joint.any(axis=0), joint.sum(axis=0), np.nan))


def weights_at_age(catches: Catches, settings: Settings) -> Weights:
    if not settings.by_age:
        raise XlfishError("An index without ages has no weights at age.")
    years, ages, fish, at_length = catches.years, settings.every_age, catches.sampled, catches.at_length
    weight, mean_length = np.full((2, len(years), len(ages)), np.nan)
    a, b, covered = np.full((3, len(years)), np.nan)
    for row, year in enumerate(years):
        rows, caught = catches.hauls.year[fish.haul] == year, catches.hauls.year[at_length.haul] == year
        weighed = rows & (fish.weight > 0)
        if can_be_fitted(fish.own_length[weighed], fish.number[weighed]):
            a[row], b[row] = length_weight(fish.own_length[weighed], fish.weight[weighed], fish.number[weighed])
        classes, key = raw_key(
            fish.length[rows], fish.age[rows], settings.ages, settings.plus_group, fish.number[rows], fish.plus[rows]
        )
        numbers = (classes[:, None] == at_length.length[caught]) @ at_length.number[caught]
        if caught.any():
            covered[row] = numbers.sum() / at_length.number[caught].sum()
        weight[row], mean_length[row] = (
            mean_at_age(each, numbers, key) for each in (a[row] * classes ** b[row], classes)
        )

    smoothed, errors = np.stack([_smooth(years, column) for column in weight.T], axis=-1)
    unsmoothed = np.isnan(errors) & ~np.isnan(weight)
    odd = (b < PLAUSIBLE_POWER[0]) | (b > PLAUSIBLE_POWER[1])
    checks = (
        check(
            "Weights known",
            by_age(np.isnan(weight), years, settings.age_names),
            "Every year and age has a weight.",
            "Too few fish were aged or weighed for {}. A smoothed weight there comes from the years around it; "
            "fill in any other from elsewhere.",
        ),
        check(
            "Length-weight",
            [f"{year} ({power:.2f})" for year, power in zip(years[odd], b[odd], strict=True)],
            "Weight rises about as the cube of length in every year.",
            "The power of length is far from 3 in {}. Check the units of the lengths and weights.",
        ),
        check(
            "Catch covered",
            [f"{year} ({share:.0%})" for year, share in zip(years, covered, strict=True) if share < LEAST_COVERED],
            "Nearly all the catch is in length classes with aged fish.",
            "Only part of the catch is in length classes with aged fish in {}; the weights leave out the rest. "
            "Widen the length classes, or add aged fish.",
        ),
        check(
            "Smoothing",
            by_age(unsmoothed, years, settings.age_names),
            "Every age is smoothed over the years.",
            f"The weights of {{}} are given unsmoothed: they cover under {FEWEST_YEARS} years, or the curve falls "
            "to zero. Add years, or smooth them yourself.",
        ),
    )
    return Weights(years, ages, weight, smoothed, errors, mean_length, a, b, covered, checks)


def _smooth(years: Integers, weights: Floats) -> Floats:
    """The smoothed weights and their standard errors; the weights as they are if they cannot be smoothed."""
    known, result = ~np.isnan(weights), np.array([weights, np.full(len(years), np.nan)])
    if known.sum() >= FEWEST_YEARS:
        data, spanned = {"year": years[known]}, (years >= years[known][0]) & (years <= years[known][-1])
        curve = gam.thin_plate(data, ["year"], min(SMOOTH_SIZE, int(known.sum()) - 1))
        fit = gam.fit({"year": curve}, data, weights[known], gam.GAUSSIAN)
        matrix = fit.design.matrix({"year": years[spanned]})
        if np.all(matrix @ fit.coefficients > 0):
            result[:, spanned] = matrix @ fit.coefficients, fit.standard_errors(matrix)
    return result
