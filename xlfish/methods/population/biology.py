"""Gaps in a stock's weights, maturity and mortality."""

import numpy as np

from xlfish.methods import Flags, Floats


def with_gaps_filled(table: Floats, pooled: Flags) -> Floats:
    """A gap takes the year before, or in the first year the mean at that age.

    Within a plus group of the catch, which `pooled` marks, it takes the age before: that value is the whole group's.
    """
    values, gaps = table.copy(), np.isnan(table)
    means = np.nansum(values, axis=0) / np.maximum((~gaps).sum(axis=0), 1)
    for year, age in np.argwhere(gaps).tolist():
        if pooled[year, age]:
            values[year, age] = values[year, age - 1]
        else:
            values[year, age] = values[year - 1, age] if year else means[age]
    return values
