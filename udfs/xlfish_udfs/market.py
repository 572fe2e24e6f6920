"""Ratio raising of sampled fish to a landed weight."""

import numpy as np

from xlfish.cells import Grid
from xlfish.kinds import AGE, AMOUNT, POSITIVE
from xlfish.methods import market
from xlfish.methods.sizes import relation_fault
from xlfish.report import XlfishError
from xlfish_udfs.arguments import number, vector
from xlfish_udfs.registry import NoAnswer, Result, function


@function(
    ages="The age of each sampled fish, in one row or column. Unaged fish, if several, get theirs from a key.",
    weights="The weight of each in kg; blank if it was not weighed.",
    landed="The weight landed, in kg.",
    first_age="The minus group: younger fish count in it.",
    last_age="The plus group: older fish count in it.",
    lengths="The length of each in cm. Without them the key is by weight.",
    counts="How many like fish each row stands for. Blank is one.",
    weight_at_length="a and b of grams = a x cm^b, in two cells, if no fish was weighed.",
)
def xf_ratio_raise(
    ages: Grid,
    weights: Grid,
    landed: Grid,
    first_age: Grid,
    last_age: Grid,
    lengths: Grid | None = None,
    counts: Grid | None = None,
    weight_at_length: Grid | None = None,
) -> Result:
    """Fish landed at age, with no model: proportion at age (through a key) x landed weight / mean weight."""
    age, weight, kilograms = vector(ages, AGE), vector(weights, POSITIVE), number(landed, AMOUNT)
    length, count = vector(lengths, POSITIVE) if lengths else None, vector(counts, AMOUNT) if counts else None
    if length is not None and np.isnan(weight).all():
        weight = np.full(len(age), np.nan)
    for name, values in (("weights", weight), ("lengths", length), ("counts", count)):
        if values is not None and len(values) != len(age):
            raise XlfishError(f"There are {len(age):,} ages but {len(values):,} {name}. Select the same rows.")
    if length is None and count is None and np.isnan(age).sum() == 1:  # an unreadable otolith, and no design
        weight = np.where(np.isnan(age), np.nan, weight)
    relation = _relation(weight_at_length) if weight_at_length else None
    span = int(number(first_age, AGE)), int(number(last_age, AGE))
    try:
        settings = market.Settings(span, weight_at_length=relation)
        numbers = market.ratio_numbers(
            age,
            weight,
            kilograms,
            settings,
            length=length,
            count=count,
            locate=lambda _, row, column: f"{column}s, fish {row + 1}",
        )
    except XlfishError as error:
        raise NoAnswer(str(error)) from None
    return [["age_group", "number"], *zip(settings.groups.labels, numbers.tolist(), strict=True)]


def _relation(cells: Grid) -> tuple[float, float]:
    if len(values := vector(cells, POSITIVE, complete=True)) != 2 or values[1] > 5:
        raise XlfishError("This must be two cells: a, and b of about 3.", cells.source)
    if fault := relation_fault(*values):
        raise NoAnswer(fault, cells.source)
    return float(values[0]), float(values[1])
