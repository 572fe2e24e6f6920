"""Fit the state-space model: find the optimum, then say how far it can be trusted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.memory import reuse_freed_memory
from xlfish.methods.population.stock import Stock
from xlfish.methods.statespace import checks
from xlfish.methods.statespace.density import joint
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.optimise import TOLERANCE, Optimum, best_optimum, minimise
from xlfish.methods.statespace.precision import precision
from xlfish.methods.statespace.settings import Settings, as_understood
from xlfish.methods.statespace.starting import Start
from xlfish.methods.statespace.summary import limits, summarise
from xlfish.methods.statespace.uncertainty import Spread, spread_of
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError, suggestion

CLOSE_ENOUGH = 2e-3  # the longest last step, in any parameter, that is taken on trust


@dataclass(frozen=True)
class Fit:
    """A fitted model. Tables are years by ages; a standard error is NaN where there is none."""

    stock: Stock
    settings: Settings  # completed
    objective: float
    aic: float
    labels: tuple[str, ...]
    parameters: Floats  # on SAM's scales, which the labels name
    standard_errors: Floats
    natural: Floats  # each as a catchability, a standard deviation or a correlation
    estimated: Flags  # not held
    at_limit: Flags  # as a variance that ran to zero
    numbers: Floats
    numbers_se_log: Floats
    fishing_mortality: Floats  # every year, also a last one without catch
    fishing_mortality_se_log: Floats
    selectivity: Floats  # F over the year's highest; NaN in a closed year
    catchability: Mapping[str, Floats]  # these three by fleet, with one for each column of its data
    power: Mapping[str, Floats]
    observation_sd: Mapping[str, Floats]  # before any weights
    catch_multiplier: Floats  # the true catch over the reported; catch years
    predicted: Mapping[str, Floats]  # these two by fleet, in the shape of its data; NaN where none is used
    residuals: Mapping[str, Floats]  # ln observed - ln predicted
    summary: Mapping[str, Floats]  # by year
    summary_se_log: Mapping[str, Floats]
    intervals: Mapping[str, Floats]  # years by LEVELS
    iterations: int
    converged: bool
    checks: tuple[Check, ...]
    optimum: Optimum = field(repr=False)
    spread: Spread = field(repr=False)

    @property
    def held(self) -> dict[str, float]:
        return {self.labels[at]: float(self.parameters[at]) for at in np.flatnonzero(~self.estimated)}

    def require_converged(self, work: str) -> None:
        if not self.converged:
            causes = " ".join(check.finding for check in self.checks[:2] if not check.passed)
            raise XlfishError(f"The fit has not converged, so it cannot be used for {work}. {causes}")


@np.errstate(all="ignore")
def fit(stock: Stock, settings: Settings | None = None, hold: Mapping[str, float] | None = None) -> Fit:
    """`hold` fixes parameters, by label, at the given values."""
    reuse_freed_memory()
    settings, hold = settings or Settings(), hold or {}
    if hold:
        _check_held(Model(stock, settings).parameters.labels, hold)
    return finished(best_optimum(as_understood(stock, settings), settings, hold))


@np.errstate(all="ignore")
def from_start(fit: Fit, start: Mapping[str, float]) -> Fit:
    """The optimum near these parameters, by label, if it is lower than the fit's."""
    values = np.array([*({**start, **fit.held}.get(label, np.nan) for label in fit.labels), 0])
    if np.isnan(values).any():
        return fit
    found = minimise(fit.optimum.sensitivities, Start(values, fit.optimum.start.states), fit.estimated, TOLERANCE)
    is_better = found and found.converged and (found.slope.objective < fit.objective or not fit.converged)
    return finished(found) if found and is_better else fit


@np.errstate(all="ignore")
def finished(optimum: Optimum) -> Fit:
    """The exact Hessian gives a last step. Where that is long, the search had stopped early in a flat valley."""
    spread = spread_of(optimum)
    for _ in range(4):
        longest = np.abs(spread.step).max()
        if not optimum.converged or longest < CLOSE_ENOUGH:
            break
        start = Start(optimum.start.parameters + np.append(spread.step, 0) / max(1, longest), optimum.start.states)
        closer = minimise(optimum.sensitivities, start, optimum.estimated, 1e-10)
        if closer is None or not closer.converged or closer.slope.objective > optimum.slope.objective + 1e-7:
            break
        optimum = closer._replace(iterations=optimum.iterations + closer.iterations)
        spread = spread_of(optimum)
    if np.abs(spread.step).max() >= CLOSE_ENOUGH:
        spread = spread._replace(step=np.zeros_like(spread.step), mode=optimum.start.states)
    return _results(optimum._replace(free=optimum.free & spread.root.any(axis=1)), spread)


def _check_held(labels: tuple[str, ...], hold: Mapping[str, float]) -> None:
    for label, value in hold.items():
        if label not in labels:
            raise XlfishError(f"There is no parameter called {label}.{suggestion(label, labels)}")
        if not np.isfinite(value):
            raise XlfishError(f"{label} is held, but not at a number. Give it one.")
    if len(hold) == len(labels):
        raise XlfishError("Every parameter is held, so there is nothing to fit. Release at least one.")


def by_fleet(model: Model, by_row: Floats) -> dict[str, Floats]:
    """The observations' rows as tables."""
    tables = {fleet.name: np.full(fleet.used.shape, np.nan) for fleet in model.fleets}
    for fleet in model.fleets:
        tables[fleet.name][fleet.used] = by_row[model.rows_of[fleet.name]]
    return tables


def _results(optimum: Optimum, spread: Spread) -> Fit:
    model, mode, values = optimum.model, spread.mode, optimum.start.parameters + np.append(spread.step, 0)
    at, states, objective = model.parameters, model.states, optimum.slope.objective
    errors = np.where(optimum.free, np.linalg.norm(spread.root, axis=1), np.nan)
    covariance = spread.by_year(len(model.stock.years))
    state_errors = np.append(np.sqrt(covariance.diagonal(axis1=1, axis2=2)), 0)
    summary, summary_errors = summarise(model, mode, covariance)
    fishing = np.exp(mode[states.f]) * (states.f < states.size)
    residuals = joint(model, values, precision(model, values), mode).residuals

    def by_age(places: Mapping[str, Integers], absent: float) -> dict[str, Floats]:
        plain = np.append(np.exp(values[:-1]), absent)
        return {one.name: plain[places[one.name][: one.used.shape[1]]] for one in model.fleets if one.name in places}

    convergence = checks.gradient(optimum), checks.hessian(model, spread)
    return Fit(
        model.stock,
        model.settings,
        objective,
        aic=2 * objective + 2 * int(optimum.estimated.sum()),
        labels=at.labels,
        parameters=values[:-1],
        standard_errors=errors,
        natural=at.natural(values[:-1]),
        estimated=optimum.estimated,
        at_limit=optimum.estimated & ~optimum.free | checks.vanished(optimum),
        numbers=np.exp(mode[states.n]),
        numbers_se_log=state_errors[states.n],
        fishing_mortality=fishing,
        fishing_mortality_se_log=state_errors[states.f],
        selectivity=fishing / fishing.max(axis=1, keepdims=True),
        catchability=by_age(at.catchability, 1.0),
        power=by_age(at.power, 1.0),
        observation_sd=by_age(at.observation_sd, np.nan),
        catch_multiplier=np.exp(values[at.scale[: len(model.stock.catch)]]),
        predicted=by_fleet(model, np.exp(model.known - residuals)),
        residuals=by_fleet(model, residuals),
        summary=summary,
        summary_se_log=summary_errors,
        intervals={name: limits(summary[name], summary_errors[name]) for name in summary},
        iterations=optimum.iterations,
        converged=all(check.passed for check in convergence),
        checks=(
            *convergence,
            checks.variances(optimum),
            checks.determined(optimum, errors),
            checks.plausible(model, fishing, summary_errors["ssb"]),
            checks.data(model),
        ),
        optimum=optimum,
        spread=spread,
    )
