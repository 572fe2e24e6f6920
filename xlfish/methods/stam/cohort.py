"""Starting values from a cohort analysis, so that no user has to supply them."""

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.population import equations
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.stock import Stock

CLOSED_LN_F = -30.0  # the model does not use it; formulas that know nothing of closed years get an F of all but 0


def cohort_analysis(catch: Floats, natural_mortality: Floats, terminal_f: Floats) -> Floats:
    """Numbers at age, years by ages, by Pope's (1972) approximation.

        N(a,y) = N(a+1,y+1) exp(M) + C(a,y) exp(M/2)

    Each cohort starts from its last catch and `terminal_f`, the F at age assumed there.
    """
    total = terminal_f + natural_mortality
    numbers = catch / equations.caught_share(terminal_f, total, equations.survivorship(total))
    half_year = np.exp(natural_mortality / 2)
    for age in range(catch.shape[1] - 2, -1, -1):
        mid_year = numbers[1:, age + 1] * half_year[:-1, age] + catch[:-1, age]
        numbers[:-1, age] = mid_year * half_year[:-1, age]
    return numbers


def starting_values(model: Model, terminal_f: float = 0.5) -> Floats:
    """A parameter vector near the optimum. The gaps filled here affect the start alone."""
    stock, at, catch_years = model.stock, model.parameters, model.catch_years
    reported = _by_single_ages(stock)
    seen = reported > 0
    seen[:, : model.fished.start] = False
    has_catch = seen.any(axis=0)
    typical = np.exp(np.log(np.where(seen, reported, 1)).sum(axis=0) / np.maximum(seen.sum(axis=0), 1))
    smallest = np.where(seen, reported, np.inf).min(axis=0)
    catch = np.where(seen, reported, np.where(reported == 0, smallest / 2, typical))
    first, last = np.flatnonzero(has_catch)[[0, -1]]
    catch[:, ~has_catch] = smallest.min() / 2
    catch[:, :first] = np.nan  # these cohorts are unknown until they are caught

    peak = min(max(int(np.argmax(typical * has_catch)), first + 1), last)
    a50 = stock.ages[0] + (first + peak) / 2
    a95 = a50 + max(1.0, (peak - first) / 2 + 1)
    selectivity = np.maximum(equations.selectivity(stock.ages.astype(float), a50, a95), 0.01)
    mortality = stock.natural_mortality[:catch_years]
    numbers = np.full(stock.natural_mortality.shape, np.nan)
    numbers[:catch_years, first:] = cohort_analysis(
        catch[:, first:], mortality[:, first:], terminal_f * selectivity[first:]
    )
    ln_numbers = np.log(numbers)
    for age in range(len(stock.ages) - 1, -1, -1):
        if age < first:
            ln_numbers[:-1, age] = ln_numbers[1:, age + 1] + stock.natural_mortality[:-1, age]
        unknown = np.isnan(ln_numbers[:, age])
        ln_numbers[unknown, age] = ln_numbers[~unknown, age].mean()

    exploitable = (np.exp(ln_numbers[:catch_years] - mortality / 2) * selectivity)[:, first:]
    harvest_rate = np.minimum(catch[:, first:].sum(axis=1) / exploitable.sum(axis=1), 0.8)
    values = np.zeros(len(at))
    values[at.first_year], values[at.recruits] = ln_numbers[0, 1:], ln_numbers[:, 0]
    values[at.ln_f] = np.where(model.closed, CLOSED_LN_F, np.log(-np.log1p(-harvest_rate)))
    values[at.beta] = 1
    values[at.selectivity] = model.selectivity.like(a50, a95)
    return with_matching_alphas(model, values)


def _by_single_ages(stock: Stock) -> Floats:
    """The catch with each year's plus group shared out evenly. A year of zeros tells nothing of the stock's size."""
    catch, pooled = stock.catch.copy(), stock.pooled
    for year in np.flatnonzero(pooled.any(axis=1) & ~pooled[:, 0]):
        plus = int(np.argmax(pooled[year])) - 1
        catch[year, plus:] = catch[year, plus] / len(catch[year, plus:])
    catch[~(catch > 0).any(axis=1)] = np.nan
    return catch


def with_matching_alphas(model: Model, values: Floats) -> Floats:
    """Set each ln alpha to its best value, given the other parameters."""
    residuals = (model.observed - model.run(values[:, None]).predicted)[:, 0]
    _, present, _ = model.split(model.present.astype(float))
    matched = values.copy()
    total = model.by_alpha((model.split(residuals)[1] * present).sum(axis=1))
    matched[model.own_alpha_at] = values[model.ln_alpha_at] + total / model.by_alpha(present.sum(axis=1))
    return matched
