"""The rows of ICES' table of catch scenarios: the name of each, and the F or the catch that it calls for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.ices_points import Point
from xlfish.methods.advice.projection import Rule
from xlfish.methods.advice.rounding import ices_round
from xlfish.methods.advice.scenarios import Forecast
from xlfish.sheets.advice.layout.points import LABELS

F_POINTS = {"fmsy": "Fmsy", "fmsy_lower": "Fmsy lower", "fmsy_upper": "Fmsy upper"}
SSB_POINTS = {"blim": "Blim", "bpa": "Bpa", "btrigger": "MSY Btrigger"}
MSY_APPROACH = "MSY approach"


class Basis(NamedTuple):
    name: str
    kind: str = ""  # of option; none if it cannot be done
    value: float = np.nan
    note: str = ""


def _blank(name: str, why: str, mark: str = "out of reach") -> Basis:
    """The reason is in its name, where it runs on over the row's empty cells."""
    return Basis(f"{name} ({mark}). {why}")


@dataclass(frozen=True)
class Bases:
    forecast: Forecast
    point: Callable[[str], Point]

    @property
    def year(self) -> int:
        return self.forecast.year.outlook.year + 1

    @property
    def ssb_year(self) -> int:
        return self.year + (not self.forecast.is_autumn)

    def _lacking(self, name: str, *points: str) -> Basis | None:
        for point in points:
            if np.isnan((one := self.point(point)).value):
                why = one.basis.replace("None: ", f"There is no {LABELS[point]}: ")
                return _blank(name, why, "not found")._replace(note=why)
        return None

    def _scaled(self, name: str) -> str:
        return f"{name} × SSB ({self.year}) / Btrigger"

    def advice_rule(self, closes: bool) -> Basis:
        if lacking := self._lacking(MSY_APPROACH, "fmsy", "btrigger", "blim"):
            return lacking
        fmsy, trigger, blim = (self.point(name).value for name in ("fmsy", "btrigger", "blim"))
        advice = self.forecast.advice(fmsy, trigger, blim, closes)
        name, note = self._scaled("Fmsy") if advice.share < 1 else "Fmsy", ""
        if not advice.reaches_blim:
            name = "zero catch" if closes else name
            note = f"Even with no catch, SSB is under Blim in {self.ssb_year}. ICES' rule for that is not confirmed."
        elif advice.is_cut:
            name = f"SSB ({self.ssb_year}) = Blim"
            note = f"The rule's F of {ices_round(fmsy * advice.share)} would leave SSB under Blim."
        return Basis(f"{MSY_APPROACH}: {name}", "f", advice.f, note)

    def harvest_rule(self, rule: Rule) -> Basis:
        name, year = f"Harvest rule: {rule.kind} {rule.target:,.{6 if rule.target >= 10 else 3}g}", self.forecast.year
        if rule.kind == "constant catch":
            return self._catch(f"Harvest rule: constant catch {rule.target:,.0f} t", rule.target)
        note = f"Its trigger is {rule.trigger:,.0f} t." if rule.trigger and rule.kind != "constant f" else ""
        if rule.kind == "ices":
            return Basis(name, "f", self.forecast.rule_f(rule.target, rule.trigger), note)
        f = float(rule.f(year.outlook.future, year.numbers, year.outlook.current_catch)[0])
        if rule.kind == "constant f":
            return Basis(name.replace("constant f", "constant F"), "f", f)
        if f >= HIGHEST_F:
            return _blank(name, f"Its catch is more than an F of {HIGHEST_F:g} takes.")
        return Basis(name, "tac", float(year.outlook.future.catch(year.numbers, f)[0]), note)

    def at_f(self, name: str, point: str) -> Basis:
        return self._lacking(name, point) or Basis(name, "f", self.point(point).value)

    def msy_range(self) -> Iterator[Basis]:
        """Then the same again as the advice rule would cut them, where it would."""
        plain, trigger = [self.at_f(name, point) for point, name in F_POINTS.items()], self.point("btrigger").value
        yield from plain
        for one in (one for one in plain if one.kind and trigger > 0):
            if (f := self.forecast.rule_f(one.value, trigger)) < one.value:
                yield Basis(self._scaled(one.name), "f", f)

    def recent_fs(self) -> Iterator[Basis]:
        start = self.forecast.year.outlook
        yield Basis(f"Last F: F = F ({start.year - 1})", "multiplier", 1)
        if start.current_f[0] != start.last_f[0]:
            yield Basis(f"F = F ({start.year})", "f", float(start.current_f[0]))

    def ssb_targets(self) -> Iterator[Basis]:
        forecast, start = self.forecast, f"SSB ({self.ssb_year}) = "
        for point, name in SSB_POINTS.items():
            yield self._lacking(start + name, point) or self._reaching(
                start + name, forecast.f_for_ssb(self.point(point).value)
            )
        yield self._reaching(f"{start}SSB ({self.ssb_year - 1})", forecast.f_for_same_ssb())

    def _reaching(self, name: str, f: float) -> Basis:
        if f < 0:
            return _blank(name, f"Even with no catch, SSB is only {self.forecast.ssb(0):,.0f} t.")
        if f > HIGHEST_F:
            return _blank(name, f"Even an F of {HIGHEST_F:g} leaves an SSB of {self.forecast.ssb(HIGHEST_F):,.0f} t.")
        return Basis(name, "f", f)

    def tac_changes(self, tac: float, percentages: Sequence[float]) -> Iterator[Basis]:
        for change in percentages:
            yield self._catch(f"TAC {change:+g}%" if change else "TAC unchanged", tac * (1 + change / 100))

    def _catch(self, name: str, catch: float) -> Basis:
        if catch > (most := float(self.forecast.effects("f", HIGHEST_F).catch[0])):
            return _blank(name, f"Even an F of {HIGHEST_F:g} takes only {most:,.0f} t.")
        return Basis(name, "tac", catch)
