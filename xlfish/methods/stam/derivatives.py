"""Derivatives of the model: forward for the Jacobian of one fit, in reverse for a batch of gradients."""

import math

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.stam.model import Model, State


def _catch_slope(model: Model, state: State) -> Floats:
    """d ln C / d ln F in the same cell, N held: 1 - F/Z + F S / (1 - S)."""
    fishing = state.fishing_mortality[:, : model.catch_years]
    slope = state.surviving / (1 - state.surviving)
    slope -= 1 / state.total_mortality[model.fished, : model.catch_years]
    slope *= fishing
    slope += 1
    return slope


def sensitivities(model: Model, state: State) -> tuple[Floats, Floats, Floats]:
    """d ln F (fished ages only), d Z and d ln N of a single state: ages by years by parameters."""
    at = model.parameters
    ages, years, _ = state.ln_numbers.shape
    each_year = np.arange(years)
    ln_fishing = np.zeros((len(state.selectivity), years, len(at)))
    ln_fishing[:, each_year, at.ln_f.start + model.year_of_f] = 1
    by_period = model.selectivity.jacobian(state.parameters[at.selectivity], state.selectivity)
    ln_fishing[:, :, at.selectivity] = by_period[:, model.period_of_year]
    total = np.zeros((ages, years, len(at)))
    np.multiply(state.fishing_mortality, ln_fishing, out=total[model.fished])

    ln_numbers = np.zeros_like(total)
    ln_numbers[0, :, at.recruits] = np.eye(years)
    ln_numbers[1:, 0, at.first_year] = np.eye(ages - 1)
    for age in range(1, ages):
        np.subtract(ln_numbers[age - 1, :-1], total[age - 1, :-1], out=ln_numbers[age, 1:])
    if (entries := state.plus_entries) is not None:
        before = np.cumsum(total[-1], axis=0) - total[-1]
        ln_numbers[-1] = np.cumsum(entries * (ln_numbers[-1] + before), axis=0) / np.cumsum(entries, axis=0)
        ln_numbers[-1] -= before
    return ln_fishing, total, ln_numbers


def prediction_jacobian(model: Model, state: State) -> Floats:
    """d predicted / d parameters of a single state: observations by parameters."""
    ln_fishing, total, ln_numbers = sensitivities(model, state)
    jacobian = np.empty((len(model.observed), len(model.parameters)))
    catch, survey, landings = model.split(jacobian)
    np.multiply(_catch_slope(model, state), ln_fishing[:, : model.catch_years], out=catch)
    catch += ln_numbers[model.fished, : model.catch_years]
    shares = state.yield_at_age / state.total_yield
    landings[:] = (shares.transpose(1, 2, 0) @ catch.transpose(1, 0, 2))[:, 0]
    if state.shares_pooled is not None:
        catch[model.plus_rows, model.pooled_years] = (state.shares_pooled * catch[:, model.pooled_years]).sum(axis=0)

    seen = ln_numbers[model.series.age]
    if model.series_time.any():
        seen -= model.series_time * total[model.series.age]
    for row, shares in state.shares_seen.items():
        ages = model.series.sums[row].ages
        seen[row] = (shares * (ln_numbers[ages] - model.series_time[row] * total[ages])).sum(axis=0)
    np.multiply(state.beta[:, None], seen, out=survey)
    series = np.arange(len(survey))
    survey[series, :, model.ln_alpha_at] = 1
    survey[series, :, model.beta_at] = state.ln_seen[:, :, 0] * model.series.power[:, None]
    return jacobian


def jacobian(model: Model, state: State) -> Floats:
    """The same for the weighted residuals."""
    weighted = prediction_jacobian(model, state)
    weighted *= model.weight
    return weighted


def gradient(model: Model, state: State, residuals: Floats) -> Floats:
    """d SSR_T / d parameters, a column a replicate. Each `by_x` is the derivative of SSR_T by x."""
    at, fished, catch_years = model.parameters, model.fished, model.catch_years
    result = np.zeros_like(state.parameters)
    by_catch, by_index, by_yield = model.split(residuals * model.weight)
    if state.shares_pooled is not None:
        by_pooled = state.shares_pooled * by_catch[model.plus_rows, model.pooled_years]
        by_catch[model.plus_rows, model.pooled_years] = 0
        by_catch[:, model.pooled_years] += by_pooled
    by_catch += state.yield_at_age * (by_yield / state.total_yield)
    result[model.ln_alpha_at] = model.by_alpha(by_index.sum(axis=1))
    result[model.beta_at] = np.einsum("syr,syr->sr", by_index, state.ln_seen) * model.series.power[:, None]
    by_index *= state.beta[:, None]

    by_numbers, by_total = np.zeros_like(state.ln_numbers), np.zeros_like(state.ln_numbers)
    by_numbers[fished, :catch_years] = by_catch
    for row, (age, time) in enumerate(zip(model.series.age.tolist(), model.series_time.ravel().tolist(), strict=True)):
        if row in state.shares_seen:
            ages, by_seen = model.series.sums[row].ages, state.shares_seen[row] * by_index[row]
        else:
            ages, by_seen = age, by_index[row]
        by_numbers[ages] += by_seen
        if time:
            by_total[ages] -= time * by_seen
    if (entries := state.plus_entries) is not None:
        by_entry = entries * _sum_from_here_on(by_numbers[-1] / np.cumsum(entries, axis=0))
        by_total[-1, :-1] += _sum_from_here_on(by_entry - by_numbers[-1])[1:]
        by_numbers[-1] = by_entry
    for age in range(len(by_numbers) - 1, 0, -1):
        by_numbers[age - 1, :-1] += by_numbers[age, 1:]
    by_total[:-1, :-1] -= by_numbers[1:, 1:]
    result[at.recruits], result[at.first_year] = by_numbers[0], by_numbers[1:, 0]

    by_ln_fishing = by_total[fished]
    by_ln_fishing *= state.fishing_mortality
    by_catch *= _catch_slope(model, state)
    by_ln_fishing[:, :catch_years] += by_catch
    by_year = by_ln_fishing.sum(axis=0)
    result[at.ln_f] = by_year[:catch_years]
    result[at.ln_f.stop - 1] += by_year[catch_years:].sum(axis=0)
    periods = (
        np.split(by_ln_fishing, model.period_starts[1:], axis=1) if len(model.period_starts) > 1 else [by_ln_fishing]
    )
    by_period = np.array([period.sum(axis=1) for period in periods]).swapaxes(0, 1)
    result[at.selectivity] = model.selectivity.gradient(state.parameters[at.selectivity], state.selectivity, by_period)
    return result


def _sum_from_here_on(values: Floats) -> Floats:
    return np.cumsum(values[::-1], axis=0)[::-1]


def hessian(model: Model, parameters: Floats, free: Integers) -> Floats:
    """The full Hessian of SSR_T in the free parameters, by central differences of the exact gradient."""
    step, columns = 1e-6, []
    for chunk in np.array_split(free, math.ceil(2 * len(free) / batch_size(model))):
        shifts = np.zeros((len(parameters), len(chunk)))
        shifts[chunk, np.arange(len(chunk))] = step
        state = model.run(parameters[:, None] + np.hstack([shifts, -shifts]))
        above, below = np.hsplit(gradient(model, state, model.residuals(state, model.observed))[free], 2)
        columns.append((above - below) / (2 * step))
    matrix = np.hstack(columns)
    return (matrix + matrix.T) / 2


def batch_size(model: Model) -> int:
    """Replicates to run at once: enough to hide numpy's overhead, few enough to stay in the CPU's cache."""
    return max(16, 96_000 // model.natural_mortality.size)
