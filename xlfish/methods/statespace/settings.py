"""The choices that shape the model. Ages and fleets with equal labels share a parameter."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.population.stock import AgeRange, Stock, check_table, within
from xlfish.report import XlfishError, suggestion

CATCH = "catch"  # the name of the first fleet
ABSOLUTE = "absolute"  # in place of a catchability's label: it is 1
F_CORRELATIONS = ("independent", "equal", "by distance")
RECRUITMENTS = ("random walk", "ricker", "beverton-holt", "constant")
INDEX_MEASURES = ("ssb", "biomass", "abundance", "yield", "fbar")

Labels = Sequence[str]
"""One for each of the stock's ages, "" for none. An index without ages has one label, at any age."""
Grid = Mapping[str, Labels]
"""By fleet."""


@dataclass(frozen=True)
class Settings:
    """None, or a fleet left out of a grid, means SAM's default. `completed` spells those out."""

    fbar_ages: AgeRange | None = None  # None: every age
    biomass_age: int | None = None
    plus_group: bool = True
    f_states: Labels | None = None  # no label: F is 0
    f_variances: Labels | None = None  # a state takes that of its youngest age
    f_correlation: str = "by distance"
    n_variances: Labels | None = None  # of recruitment at the first age, and of survival to each other
    recruitment: str = "random walk"
    recruitment_breaks: Sequence[int] = ()  # the last year of each period of constant recruitment but the last
    catchability: Grid = field(default_factory=dict)
    power: Grid = field(default_factory=dict)
    observation_variances: Grid = field(default_factory=dict)
    observation_correlation: Grid = field(default_factory=dict)  # between an age and the next
    catch_scaling: Mapping[int, Labels] = field(default_factory=dict)  # by year
    plus_surveys: Sequence[str] = ()  # their last age includes all older fish, as with `Survey.plus_age`
    index_measures: Mapping[str, str] = field(default_factory=dict)  # in place of `Survey.measures`
    weights: Mapping[str, Floats] = field(default_factory=dict)  # by fleet, in the shape of its data; NaN for none
    weights_as_variances: Sequence[str] = ()  # the fleets whose weights are the variances of their logarithms
    last_years: Mapping[str, int] = field(default_factory=dict)  # by fleet, if its series ends in missing years
    closed_as_missing: bool = False  # as SAM, for which a year of zero catches has an unknown F


def completed(stock: Stock, settings: Settings) -> Settings:
    """The settings checked against the stock, with every default spelt out and a label or "" at every age."""
    _check_choices(stock, settings)
    ages, blank = stock.ages, np.zeros(len(stock.ages), dtype=np.int64)
    fished = _f_states(stock)
    spans = {one.name: within(ages, one.ages) if one.is_by_age else ages == ages[0] for one in stock.surveys}
    fleets = {CATCH: np.ones(len(ages), dtype=bool), **spans}

    def row(title: str, stem: str, given: Labels | None, groups: Integers) -> Labels:
        return _labels(stem, groups, _fresh(stem, {})) if given is None else _cleaned(stock, title, given)

    def grid(title: str, stem: str, given: Grid, defaults: Mapping[str, Integers]) -> Grid:
        _check_names(title, list(given), list(defaults))
        rows = {name: _fleet_row(stock, title, name, labels) for name, labels in given.items()}
        fresh = _fresh(stem, rows)
        return {name: rows.get(name) or _labels(stem, groups, fresh) for name, groups in defaults.items()}

    return replace(
        settings,
        fbar_ages=settings.fbar_ages or (int(ages[0]), int(ages[-1])),
        f_states=row("F states", "f", settings.f_states, fished),
        f_variances=row("F variances", "step", settings.f_variances, blank + 1),
        n_variances=row("N variances", "process", settings.n_variances, 1 + (ages > ages[0])),
        recruitment_breaks=tuple(sorted(set(settings.recruitment_breaks))),
        catchability=grid(
            "catchability", "q", settings.catchability, {name: _oldest_shared(span) for name, span in spans.items()}
        ),
        power=grid("power", "power", settings.power, dict.fromkeys(spans, blank)),
        observation_variances=grid(
            "observation variances",
            "sd",
            settings.observation_variances,
            {name: blank + span for name, span in fleets.items()},
        ),
        observation_correlation=grid(
            "observation correlation", "link", settings.observation_correlation, dict.fromkeys(fleets, blank)
        ),
        catch_scaling={
            year: _cleaned(stock, f"catch scaling of {year}", labels)
            for year, labels in sorted(settings.catch_scaling.items())
        },
    )


def as_understood(stock: Stock, settings: Settings) -> Stock:
    """Years of zeros that count as missing are made so, for the advice too must not take them for a closure."""
    if not settings.closed_as_missing:
        return stock
    catch = np.where(stock.closed[:, None], np.nan, stock.catch)
    return replace(stock, catch=catch, landings=np.where(stock.closed, np.nan, stock.landings))


def _oldest_shared(has: Flags) -> Integers:
    """A number from 1 for each of these ages, the two oldest sharing one; 0 for the other ages."""
    return np.asarray(np.minimum(np.cumsum(has), max(has.sum() - 1, 1)) * has)


def _f_states(stock: Stock) -> Integers:
    """An age that is caught only within a plus group is fished as the age below it."""
    groups = _oldest_shared(np.asarray((stock.catch > 0).any(axis=0)))
    return np.where((groups == 0) & stock.pooled.any(axis=0), np.maximum.accumulate(groups), groups)


def _fresh(stem: str, given: Grid) -> Iterator[int]:
    taken = {label for labels in given.values() for label in labels}
    return (number for number in count(1) if f"{stem}{number}" not in taken)


def _labels(stem: str, groups: Integers, fresh: Iterator[int]) -> Labels:
    names = ["", *(f"{stem}{next(fresh)}" for _ in range(groups.max()))]
    return tuple(names[group] for group in groups)


def _cleaned(stock: Stock, title: str, labels: Labels) -> Labels:
    if isinstance(labels, str) or len(labels) != len(stock.ages):
        raise XlfishError(f"Give the {title} a label or a blank for each of the {len(stock.ages)} ages.")
    return tuple(" ".join(label.split()).casefold() for label in labels)


def _fleet_row(stock: Stock, title: str, name: str, labels: Labels) -> Labels:
    """An index's label goes to the first age."""
    if all(one.is_by_age for one in stock.surveys if one.name == name):
        return _cleaned(stock, f"{title} of {name}", labels)
    found = sorted(set(filter(str.strip, [labels] if isinstance(labels, str) else labels)))
    if len(found) > 1:
        raise XlfishError(f"{name} has no ages, but several labels in the {title}. Keep one.")
    return _cleaned(stock, title, found + [""] * (len(stock.ages) - len(found)))


def _check_names(title: str, given: Sequence[str], known: Sequence[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        raise XlfishError(f"{unknown[0]} is no fleet that can be in the {title}.{suggestion(unknown[0], known)}")


def _check_choices(stock: Stock, settings: Settings) -> None:
    names = [CATCH, *(one.name for one in stock.surveys)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise XlfishError(f"Two fleets are called {twice[0]}. Rename a survey.")
    for title, choice, known in (
        ("correlation of F", settings.f_correlation, F_CORRELATIONS),
        ("recruitment", settings.recruitment, RECRUITMENTS),
        *((f"measure of {name}", one, INDEX_MEASURES) for name, one in settings.index_measures.items()),
    ):
        if choice not in known:
            raise XlfishError(f"The {title} must be one of {', '.join(known)}, not {choice}.")
    first, last = settings.fbar_ages or (stock.ages[0], stock.ages[-1])
    if not stock.ages[0] <= first <= last <= stock.ages[-1]:
        raise XlfishError(f"The ages for mean F must lie within {stock.ages[0]} to {stock.ages[-1]}, youngest first.")
    if (settings.biomass_age or 0) > stock.ages[-1]:
        raise XlfishError(f"The first age of the biomass must be {stock.ages[-1]} or less.")
    if settings.recruitment_breaks and settings.recruitment != "constant":
        raise XlfishError(
            "Recruitment has break years, which count only if it is constant. Choose that, or clear them."
        )
    _check_names("surveys with a plus group", settings.plus_surveys, [s.name for s in stock.surveys if s.is_by_age])
    _check_names("index measures", list(settings.index_measures), [s.name for s in stock.surveys if not s.is_by_age])
    _check_names("weights", [*settings.weights, *settings.weights_as_variances], names)
    _check_names("last years", list(settings.last_years), names)
    for name, table in zip(names, [stock.catch, *(one.index for one in stock.surveys)], strict=True):
        if name in settings.weights:
            check_table(f"The table of weights of {name}", settings.weights[name], table.shape)
