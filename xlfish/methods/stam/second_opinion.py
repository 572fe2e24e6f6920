"""A second opinion on a STAM fit: the state-space model, on the same data."""

from dataclasses import replace

import numpy as np

from xlfish.methods import statespace
from xlfish.methods.population.stock import Stock, Survey, within
from xlfish.methods.stam.model import Model
from xlfish.methods.statespace.settings import CATCH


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
