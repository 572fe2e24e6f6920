"""Median yield, SSB and risk over F, and how EqSim reads the points from them."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats

RANGE = 0.95  # of the highest yield
SMOOTHED_POINTS = 1000


class OverF(NamedTuple):
    """Each has a value for each F, in rising order."""

    f: Floats
    catch: Floats  # the median
    ssb: Floats
    ssb_p05: Floats
    risk: Floats  # the share of years with SSB at or under Blim

    def joined(self, other: "OverF") -> "OverF":
        both = np.hstack([self, other])
        return OverF(*both[:, np.unique(both[0], return_index=True)[1]])

    def crossing(self, level: float) -> float:
        """Between the last F whose risk is under a level, and the next. NaN if all are under it, or none."""
        under = np.flatnonzero(self.risk < level)
        if not len(under) or under[-1] == len(self.f) - 1:
            return np.nan
        pair = slice(under[-1], under[-1] + 2)
        return float(np.interp(level, self.risk[pair], self.f[pair]))

    def msy(self) -> tuple[float, float, float]:
        """Fmsy and the ends of its range. Each is NaN if it is not inside the F that were tried."""
        f, smooth = loess(self.f, self.catch)
        best = int(np.argmax(smooth))
        if best in (0, len(f) - 1):
            return np.nan, np.nan, np.nan
        # EqSim measures from the top of the unsmoothed yield. At a cliff, no smoothed one may come near that.
        good = f[smooth >= min(RANGE * self.catch.max(), smooth[best])]
        return float(f[best]), float(good[0]), float(good[-1]) if good[-1] < f[-1] else np.nan

    def lower_end(self, capped: float) -> float:
        """The lowest F with 95% of the yield of a lower Fmsy."""
        f, smooth = loess(self.f, self.catch)
        return min(float(f[np.argmax(smooth >= RANGE * np.interp(capped, f, smooth))]), capped)


def loess(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """As R's, with a span of 0.2: a quadratic about each point, with tricube weights, and cubics between them."""
    offsets = x - x[:, None]
    offsets /= (reach := np.sort(np.abs(offsets), axis=1)[:, len(x) // 5 - 1])[:, None]
    weights = (1 - np.minimum(np.abs(offsets), 1) ** 3) ** 3
    fits = [np.polyfit(near, y, 2, w=np.sqrt(weight)) for near, weight in zip(offsets, weights, strict=True)]
    value, slope = np.array(fits)[:, 2], np.array(fits)[:, 1] / reach
    along = np.linspace(x[0], x[-1], SMOOTHED_POINTS)
    left = np.clip(np.searchsorted(x, along) - 1, 0, len(x) - 2)
    width = x[left + 1] - x[left]
    t = (along - x[left]) / width
    from_left = (1 - t) ** 2 * ((1 + 2 * t) * value[left] + t * width * slope[left])
    from_right = t**2 * ((3 - 2 * t) * value[left + 1] - (1 - t) * width * slope[left + 1])
    return along, from_left + from_right
