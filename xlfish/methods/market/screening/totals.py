"""Rows of the landings that are the totals of other rows, and would count them twice."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.codes import TOTAL
from xlfish.methods.market.data.tables import Codes

_ALL = re.compile(r"(?:all|alle|both|combined|annual|whole|overall|tous|todos)(?: .*)?|year", re.I)
AGREEMENT = 1e-3


def totals_among(columns: Sequence[Codes], weight: Floats, blanks_in: int) -> Flags:
    """A row that says Total beside its parts; or that says All, or nothing in one of the first `blanks_in`
    columns, and weighs what its parts do."""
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
    doubtful, found = opened.any(axis=0) | says_total, np.zeros(len(weight), dtype=bool)
    for pattern in np.unique(opened[:, doubtful].T, axis=0):
        shared = [column.tolist() for column, is_open in zip(codes, pattern, strict=True) if not is_open]
        keys = list(zip(*shared, strict=True)) or [()] * len(weight)
        sums: dict[tuple[str, ...], float] = defaultdict(float)
        for row in np.flatnonzero(~doubtful):
            sums[keys[row]] += np.nan_to_num(weight[row])
        for row in np.flatnonzero(doubtful & (pattern == opened.T).all(axis=1)):
            parts = sums.get(keys[row])
            found[row] = parts is not None and (says_total[row] or abs(parts - weight[row]) < AGREEMENT * parts)
    return found
