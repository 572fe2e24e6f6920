"""What the diagnostics of every model of a stock share: peeling, Mohn's rho and the runs test."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.population.stock import Stock
from xlfish.methods.verdict import EVEN_SO, Check
from xlfish.report import listing

AnyStock = TypeVar("AnyStock", bound=Stock)
RETROSPECTIVE = "Retrospective"
LONG_LIVED_RHO, SHORT_LIVED_RHO = (-0.15, 0.20), (-0.22, 0.30)  # Hurtado-Ferro and others (2015)
SHORT_LIVED_M = 0.4
RUNS_TEST, SIGNIFICANT = "Runs test", 0.05


def without_last_years(stock: AnyStock, years: int) -> AnyStock:
    def cut(table: Floats | float | None) -> Floats | float | None:
        return table[:-years] if isinstance(table, np.ndarray) else table

    by_year = (
        "years",
        "catch",
        "landings",
        "catch_plus_age",
        "catch_weight",
        "stock_weight",
        "maturity",
        "natural_mortality",
        "f_before_spawning",
        "m_before_spawning",
    )
    surveys = tuple(replace(survey, index=survey.index[:-years]) for survey in stock.surveys)
    return replace(stock, surveys=surveys, **{name: cut(getattr(stock, name)) for name in by_year})  # type: ignore[arg-type]


def mohns_rho(full: Floats, peels: list[Floats]) -> float:
    """The mean of peel / full - 1, each in its peel's last year (Mohn 1999). A closed year's F has no such ratio."""
    peels = [peel for peel in peels if full[len(peel) - 1] != 0]
    return float(np.mean([peel[-1] / full[len(peel) - 1] - 1 for peel in peels])) if peels else np.nan


def usual_rho(stock: Stock) -> tuple[float, float]:
    """The limits for a stock whose adults die at this rate. Young fish die fast in any stock."""
    adults = stock.maturity if stock.maturity.any() else None
    is_short_lived = round(np.average(stock.natural_mortality, weights=adults), 6) >= SHORT_LIVED_M
    return SHORT_LIVED_RHO if is_short_lived else LONG_LIVED_RHO


def judge_rho(stock: Stock, rho: Mapping[str, float], peels: str) -> Check:
    """`peels` says how many there were. A fishery that was closed throughout them has no rho of F."""
    if np.isnan(rho["ssb"]):
        return Check(RETROSPECTIVE, False, "Not judged: no peel determines its last SSB. Add data, or use fewer peels.")
    low, high = limits = usual_rho(stock)
    known = {label: rho[name] for name, label in (("ssb", "SSB"), ("fbar", "mean F")) if not np.isnan(rho[name])}
    values = " and ".join(f"{value:+.3f} for {label}" for label, value in known.items())
    kind = "short" if limits == SHORT_LIVED_RHO else "long"
    found = f"Mohn's rho on {peels} is {values}. A {kind}-lived stock is allowed {low:.2f} to {high:+.2f}."
    outside = [f"{label} {'down' if value > 0 else 'up'}" for label, value in known.items() if not low <= value <= high]
    if not outside:
        return Check(RETROSPECTIVE, True, found)
    return Check(
        RETROSPECTIVE,
        False,
        f"{found} Later data have revised {' and '.join(outside)}, and may do so again. Look at the peels, and for a "
        "change in selectivity, catchability, M or the reporting of catch.",
    )


class Runs(NamedTuple):
    residuals: int
    runs: int
    expected: float
    p_value: float  # of so few runs, if the signs were in random order


def runs_test(residuals: Floats) -> Runs:
    """Wald and Wolfowitz's test, exactly. Few runs mean that the fit is too high for years on end, then too low."""
    signs = residuals[~np.isnan(residuals) & (residuals != 0)] > 0
    above, below = int(signs.sum()), int((~signs).sum())
    runs = int(np.count_nonzero(np.diff(signs))) + 1 if len(signs) else 0
    if not (above and below):  # the order says nothing, but the chance of one sign throughout does
        return Runs(len(signs), runs, np.nan, min(1.0, 0.5 ** (len(signs) - 1)) if len(signs) else np.nan)

    def orders(count: int) -> int:
        splits = ((count // 2, count - count // 2), (count - count // 2, count // 2))
        return sum(math.comb(above - 1, up - 1) * math.comb(below - 1, down - 1) for up, down in splits)

    p_value = sum(map(orders, range(2, runs + 1))) / math.comb(above + below, above)
    return Runs(len(signs), runs, 1 + 2 * above * below / (above + below), p_value)


def judge_runs(flagged: Sequence[str], series: int) -> Check:
    """Chance flags one series in twenty, so a fit fails only if chance would seldom flag so many."""
    if not flagged:
        return Check(RUNS_TEST, True, f"None of the {series} series of residuals keeps one sign for too long.")
    chances = [math.comb(series, k) * SIGNIFICANT**k * (1 - SIGNIFICANT) ** (series - k) for k in range(series + 1)]
    most = max(k for k in range(series + 1) if sum(chances[k:]) >= SIGNIFICANT)
    found = f"Residuals keep one sign for too long in {len(flagged)} of {series} series: {listing(flagged, 4)}."
    if len(flagged) <= most:
        return Check(RUNS_TEST, True, f"{found} Chance alone can flag up to {most}{EVEN_SO} on Diagnostics.")
    return Check(
        RUNS_TEST,
        False,
        f"{found} Chance would seldom flag more than {most}. Look on Diagnostics for a change in selectivity or "
        "catchability.",
    )
