"""Simulated stocks, whose truth is known."""

from dataclasses import replace

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.population.stock import Survey
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.stock import Settings, Stock

# The paper's table of standard deviations, for ages 1-14.
SIGMA = (np.nan, np.nan, 0.32, 0.22, 0.16, 0.13, 0.12, 0.11, 0.12, 0.14, 0.17, 0.24, 0.36, 0.60)
RHO = (0.39, 0.30, 0.24, 0.22, 0.20, 0.21, 0.22, 0.26, 0.32, 0.43, np.nan, np.nan, np.nan, np.nan)
PAPER_SETTINGS = Settings(survey_ages=(1, 9), power_ages=(1, 7), fbar_ages=(5, 10), biomass_age=4)


def observe(model: Model, parameters: Floats, random: np.random.RandomState) -> Stock:
    """The model's stock with fresh observations: its predictions, with the errors that it assumes."""
    stock, weight = model.stock, model.weight[:, 0]
    spread = np.divide(1, weight, out=np.zeros_like(weight), where=weight > 0)
    logs = model.run(parameters[:, None]).predicted[:, 0] + spread * random.standard_normal(len(weight))
    fished, series, landings = model.split(np.where(model.present, np.exp(logs), np.nan))
    catch = np.full(stock.catch.shape, np.nan)
    catch[:, model.fished] = fished.T
    catch[model.closed], landings[model.closed] = 0, 0
    indices = [np.full(survey.index.shape, np.nan) for survey in stock.surveys]
    for number, age, values in zip(model.series.survey, model.series.age, series, strict=True):
        indices[number][:, age] = values
    surveys = tuple(replace(survey, index=index) for survey, index in zip(stock.surveys, indices, strict=True))
    return replace(stock, catch=catch, landings=landings, surveys=surveys)


def cod_like(seed: int) -> tuple[Stock, Floats]:
    """An invented stock of the paper's size (1985-2002, ages 1-14), and its true parameters."""
    random = np.random.RandomState(seed)  # numpy promises that this generator's stream never changes
    years, ages = np.arange(1985, 2003), np.arange(1, 15)
    by_year = np.ones((len(years), 1))
    condition = np.exp(0.04 * random.standard_normal((len(years), 1)))
    stock_weight = np.round(22 * (1 - np.exp(-0.125 * (ages - 0.25))) ** 3 * condition, 3)
    catch_weight = np.round((stock_weight + 0.9) * (ages >= 3), 3)
    maturity = np.round(by_year * (ages >= 3) / (1 + np.exp(5.8 - ages)), 3)
    template = Stock(
        years,
        ages,
        catch=by_year[1:] * np.where(ages >= 3, 1, np.nan),
        landings=by_year[1:, 0],
        catch_weight=catch_weight,
        stock_weight=stock_weight,
        maturity=maturity,
        natural_mortality=np.full(maturity.shape, 0.2),
        surveys=(Survey("Spring", by_year * np.where(ages <= 10, 1, np.nan), (1, 10)),),
        sigma=np.array(SIGMA),
        rho=np.array(RHO),
    )
    model = Model(template, replace(PAPER_SETTINGS, survey_ages=None))
    at, truth = model.parameters, np.zeros(len(model.parameters))
    usual = np.log(220_000) - np.cumsum([0, 0.2, 0.2, 0.25, 0.4, 0.6, 0.8, *[0.9] * 7])
    truth[at.first_year] = usual[1:] + 0.35 * random.standard_normal(len(ages) - 1)
    truth[at.recruits] = usual[0] + 0.45 * random.standard_normal(len(years))
    truth[at.beta] = 1.7, 1.55, 1.4, 1.35, 1.3, 1.2, 1.15, 1, 1, 1
    usual_index = np.log([9, 30, 38, 36, 26, 14, 6, 2.2, 0.8, 0.3])
    truth[at.ln_alpha] = usual_index - truth[at.beta] * usual[:10]
    effort = np.interp(years[:-1], [1985, 1992, 1996, 2001], [0.75, 1.05, 0.55, 0.8])
    truth[at.ln_f] = np.log(effort) + 0.06 * random.standard_normal(len(effort))
    truth[at.selectivity] = 4.9, 7.1
    return observe(model, truth, random), truth


def small_stock(seed: int, years: range, condition: float = 0.0) -> tuple[Stock, Settings, Floats]:
    """An invented stock of six ages, with its settings and true parameters. The last year has no catch yet.

    `condition` is the height of a slow wave in ln weight.
    """
    random, ages, ones = np.random.RandomState(seed), np.arange(1, 7), np.ones((len(years), 6))
    weight = 0.35 * ages**1.4 * np.exp(condition * np.sin(np.arange(len(years)) / 2))[:, None]
    template = Stock(
        np.array(years),
        ages,
        catch=ones[1:],
        landings=ones[1:, 0],
        catch_weight=np.round(1.2 * weight, 3),
        stock_weight=np.round(weight, 3),
        maturity=ones * [0, 0.1, 0.5, 0.9, 1, 1],
        natural_mortality=0.2 * ones,
        surveys=(Survey("Spring", ones, (1, 6), 0.125),),
        sigma=np.full(6, 0.15),
        rho=np.full(6, 0.2),
    )
    model = Model(template, settings := Settings(plus_group=True, fbar_ages=(3, 5)))
    at, truth = model.parameters, np.ones(len(model.parameters))
    truth[at.first_year] = np.log(10_000) - np.cumsum([0.25, 0.4, 0.55, 0.6, -0.1]) + 0.2 * random.standard_normal(5)
    truth[at.recruits] = np.log(10_000) + 0.45 * random.standard_normal(len(years))
    truth[at.ln_alpha] = np.log(0.01)
    truth[at.ln_f] = np.log(0.45 + 0.15 * np.sin(np.arange(len(years) - 1) / 1.8))
    truth[at.selectivity] = 2.2, 4.0
    return observe(model, truth, random), settings, truth
