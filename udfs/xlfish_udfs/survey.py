"""Age-length keys, length and weight, and the consistency of survey indices."""

from dataclasses import replace

import numpy as np

from xlfish.cells import Cell, Grid
from xlfish.kinds import AGE, AMOUNT, POSITIVE, PROPORTION, YEAR_KEY, Choice, Field, Number
from xlfish.methods import Flags, Floats, Integers, survey
from xlfish.report import XlfishError
from xlfish_udfs.arguments import number, single, table, vector
from xlfish_udfs.registry import NoAnswer, Result, function

ALL_AGES = AGE.high
NUMBERS = "The fish that each row stands for. Default: 1."


def _beside(first: Floats, grid: Grid, kind: Number) -> Floats:
    if len(values := vector(grid, kind)) != len(first):
        raise XlfishError(
            f"This must have as many cells as the lengths: {len(first):,}, not {len(values):,}.", grid.source
        )
    return values


def _require(values: Floats, rows: Flags, grid: Grid) -> Floats:
    if (lacking := rows & np.isnan(values)).any():
        at = int(lacking.argmax())
        raise XlfishError("This is empty. Fill it in, or clear its row.", grid.place(*divmod(at, len(grid.rows[0]))))
    return values[rows]


def _fish(lengths: Grid, measure: Grid, kind: Number, numbers: Grid | None) -> tuple[Floats, Floats, Floats]:
    """The lengths, measures and numbers of the fish that have the measure."""
    length = vector(lengths, POSITIVE)
    values = _beside(length, measure, kind)
    if not (rows := ~np.isnan(values)).any():
        raise XlfishError("There are no values.", measure.source)
    counts = _require(_beside(length, numbers, POSITIVE), rows, numbers) if numbers else np.ones(rows.sum())
    return _require(length, rows, lengths), values[rows], counts


@function(
    lengths="The middle of each fish's length class.",
    ages="Their ages. A fish with no age is passed over.",
    numbers=NUMBERS,
    plus_age="The last age, which includes all older fish. Default: the oldest.",
    method="logit, or raw for plain proportions. Default: logit.",
    at_lengths="For logit, the lengths to give the key at. Default: those of the aged fish.",
)
def xf_age_length_key(
    lengths: Grid, ages: Grid, numbers: Grid | None = None, plus_age: Grid | None = None,
    method: Grid | None = None, at_lengths: Grid | None = None,
) -> Result:  # fmt: skip
    """The proportion of each age at each length, by continuation-ratio logits on length."""
    length, age, counts = _fish(lengths, ages, AGE, numbers)
    last = int(number(plus_age, AGE, age.max()))
    span = min(int(age.min()), last), last
    if single(method, Choice(("logit", "raw")), "logit") == "raw":
        if at_lengths:
            raise XlfishError("A raw key is only of the lengths that were aged. Leave this out.", at_lengths.source)
        at, key = survey.raw_key(length, age, span, number=counts)
    else:
        fitted = survey.fit_key(length, age, span, number=counts)
        if not all(split.fit.converged for split in fitted.splits if split.fit):
            raise NoAnswer("The key did not converge. Pool the oldest ages, or use the raw key.")
        at = vector(at_lengths, POSITIVE, complete=True) if at_lengths else np.unique(length)
        key = fitted.proportions(at)
    return [["length", *range(span[0], last + 1)], *np.column_stack([at, key]).tolist()]


@function(lengths="Each fish's length.", weights="Their weights. A fish with none is passed over.", numbers=NUMBERS)
def xf_length_weight(lengths: Grid, weights: Grid, numbers: Grid | None = None) -> Result:
    """a and b of weight = a length^b, by least squares on the logarithms, and the number of fish used."""
    length, weight, counts = _fish(lengths, weights, POSITIVE, numbers)
    try:
        a, b = survey.length_weight(length, weight, counts)
    except XlfishError as error:
        raise NoAnswer(error.text) from None
    return [["a", "b", "fish"], [a, b, float(counts.sum())]]


@function(
    key="A key with headings: a column headed length, then a column for each age.",
    lengths="The lengths in the catch, as the key has them.",
    numbers="The fish caught at each.",
    a="Of weight = a length^b.",
    b="Likewise.",
)
def xf_mean_weight_at_age(key: Grid, lengths: Grid, numbers: Grid, a: Grid, b: Grid) -> Result:
    """Mean weight and length at age by Bayes' rule. fish leaves out the catch at lengths that the key lacks."""
    records = table(key, [], [Field("length", POSITIVE)], Field("proportion", PROPORTION))
    rows: Floats = np.array(
        [[row["length"], *(row[age] for age in records.ages)] for row in records.values.values()], dtype=np.float64
    )
    classes, shares = rows[:, 0].round(6), rows[:, 1:]
    if np.isnan(classes).any() or len(np.unique(classes)) < len(classes):
        raise XlfishError("Each row needs a length of its own.", key.source)
    length, caught, _ = _fish(lengths, numbers, AMOUNT, None)
    _require(vector(numbers), ~np.isnan(vector(lengths)), numbers)  # a blank is not a catch of none
    catch = (classes[:, None] == length.round(6)) @ caught
    if not catch.any():
        raise NoAnswer("No fish was caught at a length that the key has. Use the same lengths in both.")
    weights = number(a, POSITIVE) * classes ** number(b, POSITIVE)
    columns = [survey.mean_at_age(values, catch, shares) for values in (weights, classes)]
    return [
        ["age", "weight", "length", "fish"],
        *zip(records.ages, *columns, catch @ np.nan_to_num(shares), strict=True),
    ]


def _is_all(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() == "all"


def _index(grid: Grid) -> tuple[Integers, Integers, Floats]:
    """One without ages has a column headed all, which is read as an age that no other has."""
    if any(map(_is_all, grid.rows[0])):
        grid = replace(grid, rows=[[ALL_AGES if _is_all(cell) else cell for cell in grid.rows[0]], *grid.rows[1:]])
    records = table(grid, [YEAR_KEY], by_age=Field("index", AMOUNT))
    values = [[row[age] for age in records.ages] for row in records.values.values()]
    return np.array([year for (year,) in records.values]), np.array(records.ages), np.array(values, float)


@function(
    index="An index with headings: a column headed year, then a column for each age, or one headed all.",
    other_index="Another, laid out likewise. Default: the first, a year later and an age older.",
)
def xf_consistency(index: Grid, other_index: Grid | None = None) -> Result:
    """By age, the correlation of log indices along cohorts or with another index. Zeros are counted and left out."""
    own = _index(index)
    found = (
        survey.external_consistency(*own, *_index(other_index)) if other_index else survey.internal_consistency(*own)
    )
    if not found:
        raise NoAnswer("There are no ages to pair. An index without ages can be compared only with another such.")
    rows: list[list[Cell]] = [
        ["all" if age == ALL_AGES else age, one.correlation, len(one.years), one.zeros] for age, one in found.items()
    ]
    return [["age", "correlation", "pairs", "zeros"], *rows]
