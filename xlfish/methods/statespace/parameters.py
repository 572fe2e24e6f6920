"""From the settings' labels to the vector of parameters, which is in SAM's order and on SAM's scales."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.population.stock import Stock
from xlfish.methods.statespace.fleets import Fleet
from xlfish.methods.statespace.settings import ABSOLUTE, Grid, Labels, Settings
from xlfish.report import XlfishError, listing

MOST_PARAMETERS = 400
NONE = -1  # the place of no parameter. The vector is given a last 0 to stand there

CATCHABILITY, POWER, SCALE = "ln catchability", "ln power", "ln catch multiplier"
F_SD, N_SD, OBSERVATION_SD = "ln sd of F steps", "ln sd of N", "ln sd of observations"
DISTANCE, F_CORRELATION = "ln distance to the next age", "atanh correlation of F steps"
LEVEL, ALPHA, BETA = "ln mean recruitment", "ln recruits per SSB", "ln density dependence"
SPREADS = (F_SD, N_SD, OBSERVATION_SD)


class Parameters(NamedTuple):
    """A label that no observation bears on has no parameter. The arrays hold places in the vector, by age."""

    labels: tuple[str, ...]
    kinds: tuple[str, ...]
    catchability: Mapping[str, Integers]
    power: Mapping[str, Integers]
    f_sd: Integers
    n_sd: Integers
    observation_sd: Mapping[str, Integers]
    distance: Mapping[str, Integers]
    recruitment: Integers  # by year: the level, or alpha
    beta: int
    f_correlation: int
    scale: Integers  # years by ages

    def of_kind(self, *kinds: str) -> Flags:
        return np.array([kind in kinds for kind in self.kinds])

    def natural(self, values: Floats) -> Floats:
        """Each as people speak of it: a catchability, a standard deviation, a correlation."""
        plain = np.exp(values)
        correlations = [self.of_kind(F_CORRELATION), self.of_kind(DISTANCE)]
        return np.select(correlations, [np.tanh(values), 0.5**plain], plain)


def span(numbers: Sequence[int], noun: str = "") -> str:
    """`ages 1, 3-5`."""
    runs = [[one for _, one in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    text = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"{noun}{'s' if len(numbers) > 1 else ''} {text}" if noun else text


class _Vector:
    def __init__(self, ages: Integers, indices: Sequence[str]) -> None:
        self.ages, self.indices = ages.tolist(), indices
        self.labels: list[str] = []
        self.kinds: list[str] = []

    def add(self, kind: str, of: str = "") -> int:
        self.labels.append(f"{kind}, {of}" if of else kind)
        self.kinds.append(kind)
        return len(self.kinds) - 1

    def add_grid(self, kind: str, grid: Grid, needed: Mapping[str, Flags], advice: str = "") -> dict[str, Integers]:
        """With advice, a blank where a parameter is needed is refused."""
        cells: dict[str, dict[str, list[int]]] = {}
        used = set()
        for name, labels in grid.items():
            for age, label, is_needed in zip(self.ages, labels, needed[name].tolist(), strict=False):
                if is_needed and advice and not label:
                    raise XlfishError(f"There is no label for the {kind[3:]}, {self._where(name, [age])}. {advice}")
                if label and (label != ABSOLUTE or kind != CATCHABILITY):
                    cells.setdefault(label, {}).setdefault(name, []).append(age)
                    used.add(label if is_needed else "")
        places = {
            label: self.add(kind, listing([self._where(name, ages) for name, ages in rows.items()], 3))
            for label, rows in cells.items()
            if label in used
        }
        return {name: np.array([places.get(label, NONE) for label in labels]) for name, labels in grid.items()}

    def add_row(self, kind: str, labels: Labels | None, needed: Flags) -> Integers:
        return self.add_grid(kind, {"": labels or ()}, {"": needed}, "Give it that of the next age.")[""]

    def _where(self, name: str, ages: Sequence[int]) -> str:
        return name if name in self.indices else f"{name} {span(ages, 'age')}".strip()


def parameters_of(stock: Stock, settings: Settings, fleets: Sequence[Fleet], first_of_state: Integers) -> Parameters:
    vector = _Vector(stock.ages, [fleet.name for fleet in fleets if not fleet.is_by_age])
    observed = {fleet.name: np.asarray(fleet.used.any(axis=0)) for fleet in fleets}
    estimated = {fleet.name: np.asarray((fleet.used & ~fleet.has_variance).any(axis=0)) for fleet in fleets}
    linked = {fleet.name: _linked(fleet, settings.observation_correlation[fleet.name]) for fleet in fleets}
    for fleet in fleets[1:]:
        if any(settings.power[fleet.name]) and fleet.measures not in ("numbers", "ssb"):
            raise XlfishError(f"{fleet.name} measures {fleet.measures}, which can have no power. Clear its label.")
    every_age = np.ones(len(stock.ages), dtype=bool)
    found = (
        vector.add_grid(CATCHABILITY, settings.catchability, observed, f"Give it one, or {ABSOLUTE} if it is 1."),
        vector.add_grid(POWER, settings.power, observed),
        vector.add_row(F_SD, settings.f_variances, np.isin(np.arange(len(stock.ages)), first_of_state)),
        vector.add_row(N_SD, settings.n_variances, every_age),
        vector.add_grid(OBSERVATION_SD, settings.observation_variances, estimated, "Give it that of the next age."),
        vector.add_grid(DISTANCE, settings.observation_correlation, linked, "Label all of the fleet's ages, or none."),
        _recruitment(vector, stock.years, settings),
        vector.add(BETA) if ALPHA in vector.kinds else NONE,
        vector.add(F_CORRELATION) if settings.f_correlation != "independent" and len(first_of_state) > 1 else NONE,
        _scale(vector, stock, settings, fleets[0]),
    )
    if len(vector.labels) > MOST_PARAMETERS:
        raise XlfishError(
            f"The labels make {len(vector.labels)} parameters, and the model takes at most {MOST_PARAMETERS}. "
            "Let the older ages of each survey share a catchability."
        )
    return Parameters(tuple(vector.labels), tuple(vector.kinds), *found)


def _linked(fleet: Fleet, labels: Labels) -> Flags:
    """By age: in some year there is an observation at it or below, and another above."""
    if not any(labels):
        return np.zeros(fleet.used.shape[1], dtype=bool)
    if not fleet.is_by_age:
        raise XlfishError(f"{fleet.name} has no ages, so it can have no correlation between them. Clear its label.")
    so_far = np.cumsum(fleet.used, axis=1)
    return np.asarray(((so_far > 0) & (so_far < so_far[:, -1:])).any(axis=0))


def _recruitment(vector: _Vector, years: Integers, settings: Settings) -> Integers:
    places = np.full(len(years), NONE)
    if settings.recruitment == "constant":
        periods = np.searchsorted(settings.recruitment_breaks, years)
        for period in np.unique(periods[1:]):
            places[periods == period] = vector.add(LEVEL, f"from {years[periods == period][0]}")
    elif settings.recruitment != "random walk":
        places[:] = vector.add(ALPHA)
    return places


def _scale(vector: _Vector, stock: Stock, settings: Settings, catch: Fleet) -> Integers:
    rows = {str(year): labels for year, labels in settings.catch_scaling.items()}
    by_year = dict(zip(map(str, stock.years), catch.used, strict=False))
    needed = {year: by_year.get(year, np.zeros(len(stock.ages), dtype=bool)) for year in rows}
    found = vector.add_grid(SCALE, rows, needed)
    places = np.full(stock.maturity.shape, NONE)
    for year in found.keys() & by_year.keys():
        places[int(year) - stock.years[0]] = found[year]
    if np.all(places[: len(catch.used)][catch.used] != NONE):
        raise XlfishError("Every catch is scaled, so nothing sets the size of the stock. Leave some years unscaled.")
    return places
