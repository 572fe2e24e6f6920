"""Rows of the landings that are the totals of other rows, and would count them twice."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.codes import NEARLY, TOTAL
from xlfish.methods.market.data.tables import Codes

_ALL = re.compile(r"(?:all|alle|both|combined|annual|whole|overall|tous|todos)(?: .*)?|year", re.I)
_REST = re.compile(r"other|rest|remain|else", re.I)
AGREEMENT = 1e-3


def totals_among(columns: Sequence[Codes], weight: Floats, blanks_in: int) -> Flags:
    """A row that says Total beside its parts; or that says All, or nothing in one of the first `blanks_in`
    columns, and weighs what its parts do. Rows that say All need only do so nearly."""
    says_total, parts = beside_parts(columns, weight, blanks_in)
    gap, named = np.abs(parts - weight), says_all(columns) & ~np.isnan(parts + weight)
    is_near = gap[named].sum() <= NEARLY * parts[named].sum()
    return np.asarray(~np.isnan(parts) & (says_total | (gap < AGREEMENT * parts) | (named & is_near)))


def says_all(columns: Sequence[Codes]) -> Flags:
    levels = {level for column in columns for level in set(column.tolist())}
    wide = [level for level in levels if _ALL.fullmatch(level) and not _REST.search(level)]
    beside = [column for column in columns if not np.isin(column, wide).all()]
    return np.asarray(np.isin(np.array(beside, dtype=str).reshape(len(beside), len(columns[0])), wide).any(axis=0))


def beside_parts(columns: Sequence[Codes], weight: Floats, blanks_in: int) -> tuple[Flags, Floats]:
    """Whether each row says Total; and the weight of its parts, if it could be a total and has any."""
    opened, says_total = np.zeros((len(columns), len(weight)), dtype=bool), np.zeros(len(weight), dtype=bool)
    codes = [column.copy() for column in columns]
    for at, column in enumerate(columns):
        levels = set(column.tolist())
        named = {level: match["of"] for level in levels if (match := TOTAL.fullmatch(level))}
        wide = {level for level in levels if _ALL.fullmatch(level) or (not level and at < blanks_in)}
        for level in (*named, *wide) if levels - wide - set(named) else ():
            rows = column == level
            says_total |= rows & (level in named)
            if named.get(level) in levels:  # as Excel's "Trawl Total"
                codes[at][rows] = named[level]
            else:
                opened[at] |= rows
    opened |= says_total & (np.array(columns) == "")
    doubtful, found = opened.any(axis=0) | says_total, np.full(len(weight), np.nan)
    for pattern in np.unique(opened[:, doubtful].T, axis=0):
        shared = [column.tolist() for column, is_open in zip(codes, pattern, strict=True) if not is_open]
        keys = list(zip(*shared, strict=True)) or [()] * len(weight)
        sums: dict[tuple[str, ...], float] = defaultdict(float)
        for row in np.flatnonzero(~doubtful):
            sums[keys[row]] += np.nan_to_num(weight[row])
        for row in np.flatnonzero(doubtful & (pattern == opened.T).all(axis=1)):
            found[row] = sums.get(keys[row], np.nan)
    return says_total, found
