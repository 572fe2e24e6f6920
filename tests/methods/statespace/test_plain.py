"""The objective and its gradient against plain loops and dense matrices, for every option."""

from dataclasses import replace

import numpy as np
import pytest

from xlfish.methods.statespace import Settings, Survey
from xlfish.methods.statespace.density import find_mode
from xlfish.methods.statespace.gradient import slope
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.sensitivity import Sensitivities
from xlfish.methods.statespace.simulate import drifting
from xlfish.methods.statespace.starting import GUESSES, cold_start


def small(first_age=1, **changes):
    stock = drifting(3, years=7, ages=5).stock
    shift = first_age - 1
    surveys = tuple(replace(one, ages=(first_age, one.ages[1] + shift)) for one in stock.surveys)
    stock.catch[3, 2], surveys[0].index[4, 1] = 0, np.nan
    shares = {"f_before_spawning": 0.3, "m_before_spawning": np.full((7, 5), 0.4)}
    return replace(stock, **{"ages": stock.ages + shift, "surveys": surveys, **shares, **changes})


def with_indices():
    stock, values = small(), np.array([[5.0], [6], [np.nan], [4], [5], [7], [6]])
    measures = ("ssb", "biomass", "abundance", "yield", "fbar")
    indices = [Survey(name, values, (2 if name == "biomass" else 1, 5), 0.4, measures="ssb") for name in measures]
    settings = Settings((2, 4), index_measures={name: name for name in measures}, power={"ssb": ["p"]})
    return replace(stock, surveys=(*stock.surveys, *indices)), settings


def irregular():
    stock = small()
    catch, landings = stock.catch.copy(), stock.landings.copy()
    catch[4], landings[4] = 0, 0
    catch[1:3, 3], catch[1:3, 4] = catch[1:3, 3:].sum(axis=1), np.nan
    plus_ages = np.array([np.nan, 4, 4, np.nan, np.nan, np.nan])
    return replace(stock, catch=catch, landings=landings, catch_plus_age=plus_ages), Settings(plus_surveys=["Autumn"])


WEIGHTS = np.where(np.arange(35).reshape(7, 5) % 4, np.linspace(0.1, 2, 35).reshape(7, 5), np.nan)
CASES = {
    "defaults": (small(), Settings()),
    "no plus group": (small(), Settings(plus_group=False, f_correlation="independent", f_states=["", *"abbb"])),
    "equal correlation": (small(), Settings(f_correlation="equal", f_variances=[*"abbcc"], n_variances=[*"abbcc"])),
    "correlated": (small(), Settings(observation_correlation={"catch": [*"aabb", ""], "Spring": [*"bcc", "", ""]})),
    "power": (
        small(),
        Settings(power={"Spring": [*"ab", "", "", ""]}, catchability={"Autumn": ["absolute", *"aaa", ""]}),
    ),
    "ricker from age 0": (small(0), Settings(recruitment="ricker")),
    "beverton-holt from age 2": (small(2), Settings(recruitment="beverton-holt")),
    "periods": (
        small(),
        Settings(recruitment="constant", recruitment_breaks=[2020], catch_scaling={2020: [*"aabb", ""]}),
    ),
    "weights": (small(), Settings(weights={"Spring": WEIGHTS, "Autumn": WEIGHTS}, weights_as_variances=["Autumn"])),
    "indices": with_indices(),
    "closed and pooled": irregular(),
}


def minus_log_normal(residuals, covariance):
    residuals = np.array(residuals)
    squares = (residuals * (np.linalg.inv(covariance) @ residuals)).sum(axis=0)
    return (squares + np.linalg.slogdet(2 * np.pi * covariance)[1]) / 2


def plain_density(model, values, states):
    """For a column of states at a time. Only the places of the parameters are taken from the model."""
    stock, settings, at, (years, ages) = model.stock, model.settings, model.parameters, model.stock.maturity.shape
    labels = [label for label in dict.fromkeys(settings.f_states) if label]
    by_year = states.reshape(years, ages + len(labels), -1)
    n, walk = by_year[:, :ages], by_year[:, ages:]
    f = np.zeros_like(n)
    for age, label in enumerate(settings.f_states):
        if label:
            f[:, age] = np.exp(walk[:, labels.index(label)])
    f[:-1][(stock.catch == 0).all(axis=1)] = 0
    m, weight = stock.natural_mortality[:, :, None], stock.stock_weight[:, :, None]
    z, numbers = f + m, np.exp(n)
    caught = numbers * f / z * (1 - np.exp(-z))
    ssb = (numbers * weight * stock.maturity[:, :, None] * np.exp(-0.3 * f - 0.4 * m)).sum(axis=1)

    total = 0
    for year in range(1, years):
        spawners, alpha, beta = ssb[max(year - stock.ages[0], 0)], values[at.recruitment[year]], np.exp(values[at.beta])
        recruits = {
            "random walk": n[year - 1, 0],
            "ricker": alpha + np.log(spawners) - beta * spawners,
            "beverton-holt": alpha + np.log(spawners / (1 + beta * spawners)),
            "constant": alpha + 0 * spawners,
        }[settings.recruitment]
        left = numbers[year - 1] * np.exp(-z[year - 1])
        mean = [recruits, *np.log(left[:-2]), np.log(left[-2] + settings.plus_group * left[-1])]
        total += minus_log_normal(n[year] - mean, np.diag(np.exp(2 * values[at.n_sd])))
        sd = np.exp([values[at.f_sd[settings.f_states.index(label)]] for label in labels])
        apart = np.abs(np.arange(len(labels))[:, None] - np.arange(len(labels)))
        correlation = np.tanh(values[at.f_correlation]) ** (apart > 0 if settings.f_correlation == "equal" else apart)
        total += minus_log_normal(walk[year] - walk[year - 1], correlation * sd * sd[:, None])

    def predicted(survey, year, age):
        if survey is None:
            is_plus = stock.ages[age] == stock.plus_ages[year]
            return np.log(caught[year, age : None if is_plus else age + 1].sum(axis=0)) - values[at.scale[year, age]]
        alive, is_plus = numbers[year] * np.exp(-survey.time * z[year]), survey.name in settings.plus_surveys
        seen = {
            "numbers": alive[age : None if is_plus and stock.ages[age] == survey.ages[1] else age + 1].sum(axis=0),
            "ssb": ssb[year],
            "biomass": (alive * weight[year])[1:].sum(axis=0),
            "abundance": alive.sum(axis=0),
            "yield": stock.catch_weight[year] @ caught[year],
            "fbar": f[year, 1:4].mean(axis=0),
        }[settings.index_measures.get(survey.name, "numbers")]
        return values[at.catchability[survey.name][age]] + np.exp(values[at.power[survey.name][age]]) * np.log(seen)

    for name, table, survey in [("catch", stock.catch, None), *((one.name, one.index, one) for one in stock.surveys)]:
        for year, row in enumerate(table):
            used = [age for age in np.flatnonzero(row > 0) if survey or settings.f_states[age]]
            if not used:
                continue
            sd = np.exp(values[at.observation_sd[name][used]])
            if name in settings.weights:
                given = settings.weights[name][year, used]
                changed = np.sqrt(given) if name in settings.weights_as_variances else sd / np.sqrt(given)
                sd = np.where(np.isnan(given), sd, changed)
            line = np.append(0, np.cumsum(np.exp(values[at.distance[name]])))[used]
            is_correlated = any(settings.observation_correlation[name])
            correlation = 0.5 ** np.abs(line - line[:, None]) if is_correlated else np.eye(len(used))
            residuals = [np.log(row[age]) - predicted(survey, year, age) for age in used]
            total += minus_log_normal(residuals, correlation * sd * sd[:, None])
    return total


def somewhere(case):
    model = Model(*CASES[case])
    values, states = cold_start(model, GUESSES[0])
    values[:-1] += 0.03 * np.random.RandomState(1).standard_normal(len(values) - 1)
    return model, values, find_mode(model, values, states, 1e-18, 300)


@pytest.mark.parametrize("case", CASES)
def test_the_objective_is_laplaces_approximation(case):
    model, values, here = somewhere(case)
    mode, unit = here.mode[:-1], np.eye(model.states.size)

    def gradients(points):  # by complex steps, which do not round
        stepped = points[:, :, None] + 1e-20j * unit[:, None, :]
        return plain_density(model, values, stepped.reshape(len(mode), -1)).imag.reshape(-1, len(mode)) / 1e-20

    assert np.abs(gradients(mode[:, None])).max() < 1e-7
    hessian = (gradients(mode[:, None] + 1e-4 * unit) - gradients(mode[:, None] - 1e-4 * unit)) / 2e-4
    expected = plain_density(model, values, mode[:, None])[0] + np.linalg.slogdet(hessian / (2 * np.pi))[1] / 2
    assert slope(model, here).objective == pytest.approx(expected, abs=1e-5)
    np.testing.assert_allclose(here.factor.inverse()[:, 0], np.linalg.inv(hessian).diagonal(), rtol=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_the_derivatives_in_the_parameters_are_their_differences(case):
    model, values, here = somewhere(case)
    gradient, local = slope(model, here).gradient, Sensitivities(model).at(here)
    for place, unit in enumerate(np.eye(len(values))[:-1]):
        up, down = (find_mode(model, values + step * unit, here.mode, 1e-18) for step in (1e-6, -1e-6))
        difference = (slope(model, up).objective - slope(model, down).objective) / 2e-6
        assert gradient[place] == pytest.approx(difference, rel=1e-6, abs=1e-5), model.parameters.labels[place]
        np.testing.assert_allclose(local.moved(unit[:-1]), (up.mode - down.mode) / 2e-6, rtol=1e-4, atol=1e-5)
