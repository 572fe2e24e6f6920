"""The short-term prediction: what each choice of catch in the advice year would do."""

from typing import NamedTuple

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.advice.fishery import Fishery
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.year_classes import drawn
from xlfish.methods.draws import Draws

KINDS = ("multiplier", "f", "harvest rate", "tac")


class Consequences(NamedTuple):
    """Of one option, by replicate. Biomass and SSB are of the year after the advice year; changes are fractions."""

    fbar: Floats
    catch: Floats
    biomass: Floats
    ssb: Floats
    catch_change: Floats  # from the assessment year's
    biomass_change: Floats  # from the advice year's
    ssb_change: Floats


@np.errstate(divide="ignore", invalid="ignore")
def consequences(
    fishery: Fishery, numbers: Floats, kind: str, value: float, recruits: Floats, last_f: Floats, last_catch: Floats
) -> Consequences:
    """`numbers` are those of the advice year. Its F goes on until spawning in the year after."""
    biomass = fishery.biomass(numbers)
    if kind in ("multiplier", "f"):
        f = value * (last_f if kind == "multiplier" else np.ones_like(biomass))
    else:
        f = fishery.f_for(numbers, value * biomass if kind == "harvest rate" else value)
    after = fishery.next_year(numbers, f, recruits)
    catch, left, spawning = fishery.catch(numbers, f), fishery.biomass(after), fishery.ssb(after, f)
    catch_change = np.where(last_catch > 0, catch / last_catch - 1, np.nan)
    return Consequences(
        f, catch, left, spawning, catch_change, left / biomass - 1, spawning / fishery.ssb(numbers, f) - 1
    )


class AdviceYear(NamedTuple):
    """The stock as the advice year finds it."""

    outlook: Outlook
    numbers: Floats
    next_recruits: Floats

    def under(self, kind: str, value: float) -> Consequences:
        start = self.outlook
        return consequences(
            start.future, self.numbers, kind, value, self.next_recruits, start.last_f, start.current_catch
        )


def advice_year(outlook: Outlook, seed: int | None = None) -> AdviceYear:
    """Its year class and the next are the geometric mean; or with a seed, drawn from the possible ones."""
    possible = outlook.year_classes.possible
    unseen = np.tile(outlook.mean_recruits, (2, 1)) if seed is None else drawn(possible, Draws(seed), 2)
    return AdviceYear(outlook, outlook.current.next_year(outlook.numbers, outlook.current_f, unseen[0]), unseen[1])


def predict(outlook: Outlook, options: list[tuple[str, float]], seed: int | None = None) -> list[Consequences]:
    year = advice_year(outlook, seed)
    return [year.under(kind, value) for kind, value in options]
