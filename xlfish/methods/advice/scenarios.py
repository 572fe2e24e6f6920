"""ICES' catch scenarios: the F that each basis calls for in the advice year, and what that would do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.options import AdviceYear
from xlfish.methods.population.stock import Stock

HALVINGS = 50  # of the range of F, which leaves it exact to about 1e-15
AUTUMN = 0.5  # of the year


class Effects(NamedTuple):
    """By replicate."""

    catch: Floats
    fbar: Floats
    ssb: Floats  # the first that the catch can be judged by
    ssb_change: Floats  # from the year before, as a fraction


class Advice(NamedTuple):
    f: float
    share: float  # of the target F that the rule allows
    is_cut: bool  # further, for the sake of Blim
    reaches_blim: bool


def spawns_late(stock: Stock) -> bool:
    """The share of M before spawning is the time of year. Where it is not given, that of F stands in."""
    m, f = (
        np.broadcast_to(share, stock.maturity.shape)[-1] for share in (stock.m_before_spawning, stock.f_before_spawning)
    )
    return bool((m if m.any() else f).max() >= AUTUMN)


def _root(falling: Callable[[float], float], highest: float) -> float:
    """The highest F, up to this one, at which a falling function is still 0 or more."""
    low, high = 0.0, highest
    if falling(high) >= 0:
        return high
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) >= 0 else (low, middle)
    return low


@dataclass(frozen=True)
class Forecast:
    """The methods that look for an F are for the estimates, and not for replicates."""

    year: AdviceYear
    is_autumn: bool  # the catch is judged by the SSB of the advice year, and not of the year after

    @np.errstate(divide="ignore", invalid="ignore")
    def effects(self, kind: str, value: float) -> Effects:
        found, start = self.year.under(kind, value), self.year.outlook
        if not self.is_autumn:
            return Effects(found.catch, found.fbar, found.ssb, found.ssb_change)
        ssb = start.future.ssb(self.year.numbers, found.fbar)
        return Effects(found.catch, found.fbar, ssb, ssb / start.current.ssb(start.numbers, start.current_f) - 1)

    def ssb(self, f: float) -> float:
        return float(self.effects("f", f).ssb[0])

    def spawning(self, f: float) -> float:
        """The SSB of the advice year."""
        return float(self.year.outlook.future.ssb(self.year.numbers, f)[0])

    def rule_f(self, target: float, trigger: float) -> float:
        """F = target min(1, SSB / trigger), with the SSB that this same F leaves at spawning in the advice year."""
        return _root(lambda f: target * self.spawning(f) - f * trigger, target)

    def f_for_ssb(self, target: float) -> float:
        return self._f_where(lambda f: self.ssb(f) - target)

    def f_for_same_ssb(self) -> float:
        return self._f_where(lambda f: float(self.effects("f", f).ssb_change[0]))

    @staticmethod
    def _f_where(excess: Callable[[float], float]) -> float:
        """Minus infinity if no fishing at all is still too much, and infinity if HIGHEST_F is too little."""
        if not excess(0) >= 0:
            return -np.inf
        return np.inf if excess(HIGHEST_F) > 0 else _root(excess, HIGHEST_F)

    def advice(self, fmsy: float, btrigger: float, blim: float, closes: bool) -> Advice:
        """ICES' advice rule. If it leaves SSB under Blim, the F that reaches Blim; if none does and it `closes`, 0."""
        f, reaching = self.rule_f(fmsy, btrigger), self.f_for_ssb(blim)
        share = f / fmsy if fmsy else 1
        if reaching < 0:
            return Advice(0 if closes else f, share, closes, False)
        return Advice(min(f, reaching), share, reaching < f, True)
