"""A second opinion on a STAM fit: the state-space model, on the same data."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfish.methods import statespace
from xlfish.methods.population.stock import Stock, Survey, within
from xlfish.methods.stam.fitting import Fit
from xlfish.methods.stam.model import Model
from xlfish.methods.statespace.settings import CATCH
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError

SECOND_OPINION = "Second opinion"
ERRORS_APART = 1.96
STILL_RISING = 1.15  # F at the oldest age over that at the age before
WIDEST_RATIO = 1.5  # of the larger estimate to the smaller


def counterpart(model: Model) -> tuple[Stock, statespace.Settings]:
    """The observations that STAM uses, and what it is told of them. All else is SAM's default, weights included."""
    stock, settings, series = model.stock, model.settings, model.series
    surveys: list[Survey] = []
    power = {}
    for number in dict.fromkeys(series.survey[series.weight > 0].tolist()):
        survey, its_own = replace(stock.surveys[number], weight=1.0), series.survey == number
        if survey.name == CATCH:
            survey = replace(survey, name=f"{CATCH} (survey)")
        if survey.is_by_age:
            ages = stock.ages[series.age[its_own]]
            limits = (int(ages[0]), int(ages[-1]))
            survey = replace(survey, ages=limits, index=np.where(within(stock.ages, limits), survey.index, np.nan))
            powered = ages[series.power[its_own]]
            power[survey.name] = [f"power {number} {age}" if age in powered else "" for age in stock.ages]
        surveys.append(survey)
    catch = np.where(stock.ages >= stock.ages[model.fished.start], stock.catch, np.minimum(stock.catch, 0))
    return replace(stock, catch=catch, surveys=tuple(surveys)), statespace.Settings(
        settings.fbar_ages, settings.biomass_age, settings.plus_group, power=power
    )


def _still_rises(fit: Fit | statespace.Fit) -> bool:
    before, oldest = fit.fishing_mortality[:, -2:].sum(axis=0)
    return bool(oldest > STILL_RISING * before)


def second_fit(first: Fit) -> statespace.Fit:
    """By default the two oldest ages share one F. That biases a stock of few ages, whose selectivity still rises."""
    first.require_converged("a second opinion")
    stock, settings = counterpart(first.model)
    second = statespace.fit(stock, settings)
    if _still_rises(first) and (states := second.settings.f_states) and states[-1]:
        with suppress(XlfishError):
            freed = statespace.fit(stock, replace(settings, f_states=(*states[:-1], "oldest")))
            if freed.converged and _still_rises(freed) and (freed.aic < second.aic or not second.converged):
                return freed
    if not second.converged:
        raise XlfishError("The state-space model did not converge with its default settings.")
    return second


class Gap(NamedTuple):
    """Between the two estimates of one quantity in one year."""

    name: str
    year: int
    first: float
    second: float
    error: float  # of the logarithm of their ratio, as if they were independent; they are closer than that

    @property
    def fault(self) -> str:
        distance = abs(np.log(self.first / self.second))
        if not distance <= np.log(WIDEST_RATIO):
            return "by more than half"
        return "beyond their uncertainty" if distance > ERRORS_APART * self.error else ""

    def __str__(self) -> str:
        label, shown = ("SSB", "{:,.0f} t") if self.name == "ssb" else ("Mean F", "{:.3f}")
        return (
            f"{label} in {self.year} is {shown.format(self.first)} by STAM, {self.first / self.second:.2f} times the "
            f"state-space model's {shown.format(self.second)}"
        )


def last_gap(first: Fit, second: statespace.Fit, name: str) -> Gap:
    """In the last year that has an estimate. A closed year's F is none, nor is an SSB that counts unseen recruits."""
    values, errors = first.summary[name], first.summary_se_log[name]
    at = max(range(len(values)), key=lambda year: (values[year] > 0, np.isfinite(errors[year]), year))
    error = np.hypot(*np.nan_to_num([errors[at], second.summary_se_log[name][at]]))
    return Gap(name, int(first.stock.years[at]), values[at], second.summary[name][at], error)


@np.errstate(all="ignore")
def judge(first: Fit, second: statespace.Fit) -> Check:
    """A failure's finding is for the caller to end with a next step."""
    gaps = [last_gap(first, second, name) for name in ("ssb", "fbar")]
    told = " ".join(f"{gap}: they differ {gap.fault}." if gap.fault else f"{gap}." for gap in gaps)
    if _still_rises(second):
        told += " The oldest age has an F state of its own, as that fits better than the default."
    if any(gap.fault for gap in gaps):
        return Check(SECOND_OPINION, False, f"The models disagree. {told}")
    return Check(SECOND_OPINION, True, f"The models agree within their uncertainty. {told}")
