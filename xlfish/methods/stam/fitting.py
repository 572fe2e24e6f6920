"""Fit STAM: find the optimum, then say how far it can be trusted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.stam import checks, uncertainty
from xlfish.methods.stam.cohort import starting_values, with_matching_alphas
from xlfish.methods.stam.derivatives import gradient, hessian, jacobian
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.optimise import Optimum, evaluate, minimise
from xlfish.methods.stam.stock import Settings, Stock
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError, suggestion

TERMINAL_FS = (0.5, 0.15, 1.2)  # for the cohort analysis; the next is tried only if a fit fails
SAME_OPTIMUM = 1e-6
VANISHED = 7.0  # log units under its start


@dataclass(frozen=True)
class Fit:
    """A fitted model. Tables are years by ages; a standard error is NaN where there is none."""

    labels: tuple[str, ...]
    parameters: Floats
    standard_errors: Floats
    estimated: Flags  # neither unused nor held
    objective: float
    ssr_catch: float
    ssr_survey: float
    ssr_yield: float
    numbers: Floats
    fishing_mortality: Floats  # catch years
    summary: Mapping[str, Floats]  # recruits, biomass, ssb, fbar and yield, by year
    summary_se_log: Mapping[str, Floats]
    iterations: int
    converged: bool
    checks: tuple[Check, ...]
    model: Model = field(repr=False)

    @property
    def stock(self) -> Stock:
        return self.model.stock

    @property
    def held(self) -> dict[str, float]:
        return {self.labels[at]: float(self.parameters[at]) for at in np.flatnonzero(self.model.used & ~self.estimated)}

    def require_converged(self, work: str) -> None:
        if not self.converged:
            causes = " ".join(check.finding for check in self.checks if not check.passed)
            raise XlfishError(f"The fit has not converged, so it cannot be used for {work}. {causes}")

    def leverage(self) -> Floats:
        """The share of each observation's variance that the fit absorbs."""
        state = self.model.run(self.parameters[:, None])
        informed = uncertainty.directions(self.model, state, np.flatnonzero(self.estimated)).informed
        return np.asarray(((jacobian(self.model, state) @ informed) ** 2).sum(axis=1))

    def residuals(self) -> Floats:
        """ln observed - ln predicted in the order of the model's observations, NaN where there is none."""
        model = self.model
        return np.where(
            model.weight[:, 0] > 0, (model.observed - model.run(self.parameters[:, None]).predicted)[:, 0], np.nan
        )


@np.errstate(all="ignore")
def fit(stock: Stock, settings: Settings, start: Floats | None = None, hold: Mapping[str, float] | None = None) -> Fit:
    """Fit from a cohort analysis, and from `start` if given; the better optimum is kept.

    `hold` fixes parameters, by label, at the given values.
    """
    model = Model(stock, settings)
    held = _held_values(model, hold or {})
    estimated = model.used & np.isnan(held)
    free = np.flatnonzero(estimated)
    optimum = _best_optimum(model, free, held, start)
    parameters = _with_average_cohorts(model, optimum.parameters, free)

    axes = uncertainty.directions(model, model.run(parameters[:, None]), free)
    root = uncertainty.covariance_root(hessian(model, parameters, free), free, axes.informed)
    if root is not None and optimum.converged:
        parameters = _polished(model, parameters, root)
    parameters[model.own_alpha_at] = parameters[model.ln_alpha_at]  # so that each age shows the alpha that it has
    objective, state, residuals = evaluate(model, parameters, model.observed)
    errors = uncertainty.standard_errors(np.eye(len(parameters)), root, axes.flat)
    errors[~estimated] = np.nan

    slope = gradient(model, state, residuals[:, None])[:, 0]
    convergence = (checks.gradient(model, slope, free), checks.hessian(root is not None))
    fishing = np.zeros(stock.catch.shape)
    fishing[:, model.fished] = state.fishing_mortality[:, : model.catch_years, 0].T
    return Fit(
        model.parameters.labels,
        parameters,
        errors,
        estimated,
        objective,
        *model.sums_of_squares(state),
        numbers=np.exp(state.ln_numbers[:, :, 0].T),
        fishing_mortality=fishing,
        summary={name: values[:, 0] for name, values in model.summarise(state).items()},
        summary_se_log={
            name: uncertainty.standard_errors(slopes, root, axes.flat)
            for name, slopes in uncertainty.summary_slopes(model, state).items()
        },
        iterations=optimum.iterations,
        converged=all(check.passed for check in convergence),
        checks=(
            *convergence,
            checks.determined(model, state, free, axes),
            checks.plausible(model, state),
            checks.scatter(model, residuals, axes.informed.shape[1]),
        ),
        model=model,
    )


def _held_values(model: Model, hold: Mapping[str, float]) -> Floats:
    """The parameter vector with NaN where nothing is held."""
    labels = model.parameters.labels
    if unknown := [label for label in hold if label not in labels]:
        raise XlfishError(f"There is no parameter called {unknown[0]}.{suggestion(unknown[0], labels)}")
    held = np.array([hold.get(label, np.nan) for label in labels], dtype=float)
    if not np.any(model.used & np.isnan(held)):
        raise XlfishError("Every parameter is held, so there is nothing to fit. Release at least one.")
    return held


def _best_optimum(model: Model, free: Integers, held: Floats, start: Floats | None) -> Optimum:
    def from_here(values: Floats) -> Optimum:
        return minimise(model, _holding(model, values, held), free, model.observed)

    def better(old: Optimum, new: Optimum) -> Optimum:
        margin = SAME_OPTIMUM if old.converged or not new.converged else -SAME_OPTIMUM
        return new if new.objective < old.objective - margin else old

    first = starting_values(model, TERMINAL_FS[0])
    best, cohorts = from_here(first), np.arange(len(first)) < model.parameters.recruits.stop
    # A cohort that is seen only within plus groups can shrink to nothing on the way, where no slope leads back.
    if (vanished := cohorts & (best.parameters < first - VANISHED)).any():
        best = better(best, from_here(np.where(vanished, first, best.parameters)))
    for terminal_f in TERMINAL_FS[1:]:
        if not best.converged:
            best = better(best, from_here(starting_values(model, terminal_f)))
    if start is not None:
        if start.shape != held.shape:
            raise XlfishError(f"The start has {start.size} values; the model has {held.size} parameters.")
        best = better(best, from_here(np.where(model.used & np.isfinite(start), start, best.parameters)))
    if best.objective == np.inf:
        raise XlfishError(
            "The model cannot be calculated. Check any held parameters: a95 must exceed a50, "
            "and N and F are held as logarithms."
        )
    return best


def _holding(model: Model, values: Floats, held: Floats) -> Floats:
    """Put the held values into a start, and move their free partners to suit."""
    is_held = model.used & ~np.isnan(held)
    if not is_held.any():
        return values
    values = values.copy()
    if model.settings.selectivity == "logistic":
        curves = model.parameters.selectivity
        values[curves] += np.repeat(np.nansum((held[curves] - values[curves]).reshape(-1, 2), axis=1), 2)
    return np.where(is_held, held, with_matching_alphas(model, np.where(is_held, held, values)))


def _with_average_cohorts(model: Model, parameters: Floats, free: Integers) -> Floats:
    """Give a cohort that no observation touches the geometric mean of its age in the other years."""
    at, state = model.parameters, model.run(parameters[:, None])
    unseen = np.zeros(len(at), dtype=bool)
    unseen[free] = ~jacobian(model, state)[:, free].any(axis=0)
    averaged = parameters.copy()
    averaged[at.first_year] = state.ln_numbers[1:, 1:, 0].mean(axis=1)
    if not unseen[at.recruits].all():
        averaged[at.recruits] = parameters[at.recruits][~unseen[at.recruits]].mean()
    return np.where(unseen, averaged, parameters)


def _polished(model: Model, parameters: Floats, root: Floats) -> Floats:
    """Newton steps with the full Hessian take the gradient down to rounding error."""
    objective, state, residuals = evaluate(model, parameters, model.observed)
    for _ in range(2):
        trial = parameters - root @ (root.T @ gradient(model, state, residuals[:, None])[:, 0])
        trial_objective, state, residuals = evaluate(model, trial, model.observed)
        if not trial_objective <= objective * (1 + 1e-9):  # the fall may be less than SSR_T's own rounding error
            break
        parameters, objective = trial, trial_objective
    return parameters
