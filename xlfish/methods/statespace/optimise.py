"""The search for the parameters: Newton's method on the average information, with secant corrections."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.population.stock import Stock
from xlfish.methods.statespace.density import Curved, find_mode
from xlfish.methods.statespace.gradient import Slope, slope
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.parameters import DISTANCE, F_CORRELATION, NONE, SPREADS, span
from xlfish.methods.statespace.sensitivity import Sensitivities
from xlfish.methods.statespace.settings import Settings
from xlfish.methods.statespace.starting import GUESSES, Guess, Start, cold_start, matched
from xlfish.report import XlfishError

MOST_ITERATIONS, LONGEST_STEP = 150, 1.5
TOLERANCE = 1e-8  # of the objective, as the next step expects to lower it
FLAT = 1e-5  # a parameter with less slope and information than this has run to a limit, as a variance to zero
NEGLIGIBLE = {**dict.fromkeys(SPREADS, -9.5), DISTANCE: -12.0, F_CORRELATION: -12.0}  # see _left_to_gain
ROUNDING = 2e-6  # of the objective, when a variance is near zero


class Optimum(NamedTuple):
    sensitivities: Sensitivities
    here: Curved
    slope: Slope
    estimated: Flags
    free: Flags  # estimated, and not at a limit
    iterations: int
    converged: bool

    @property
    def model(self) -> Model:
        return self.sensitivities.model

    @property
    def start(self) -> Start:
        return Start(self.here.joint.parameters, self.here.mode)


def minimise(sensitivities: Sensitivities, start: Start, estimated: Flags, tolerance: float) -> Optimum | None:
    """None if the states have no mode at the start."""
    model = sensitivities.model
    if (here := find_mode(model, *start, 1e-2)) is None:
        return None
    now, moved, converged = slope(model, here), np.inf, False
    secants: list[tuple[Floats, Floats]] = []
    for iteration in range(MOST_ITERATIONS):  # noqa: B007
        if moved > 0.1:  # near the end the old curvature will do
            local, moved = sensitivities.at(here), 0.0
        if not np.isfinite(local.information.sum() + now.gradient.sum()):
            return None
        left = _left_to_gain(model, here.joint.parameters[:-1], now.gradient) * estimated
        free = _free(model, estimated & (left == 0), now.gradient, local.information)
        step = _step(local.information, now.gradient, secants, free)
        gain = float(-now.gradient @ step)
        if converged := gain < tolerance:
            break
        step /= max(1.0, np.abs(step).max() / LONGEST_STEP)
        if (found := _along(model, here, now, step, local.moved(step), gain)) is None:
            break
        here, new, step = found
        secants = [*secants[-4:], (step, new.gradient - now.gradient)] if gain < 0.5 else []
        now, moved = new, moved + np.abs(step).max()
    now = now._replace(objective=now.objective - float(left.sum()))
    return Optimum(sensitivities, here, now, estimated, free, iteration, converged)


def _left_to_gain(model: Model, values: Floats, gradient: Floats) -> Floats:
    """By parameter, what the objective would lose on the way to a limit that is all but reached; or else 0.

    It falls in proportion to a vanishing sd, distance or 1 - correlation, so that is its slope in their logarithm.
    Rounding would swamp the objective before that slope was flat.
    """
    kinds = model.parameters.kinds
    to_logarithm = np.array([-2.0 if kind == F_CORRELATION else 1.0 for kind in kinds])
    is_negligible = values * to_logarithm < [NEGLIGIBLE.get(kind, -np.inf) for kind in kinds]
    slopes = gradient / to_logarithm
    return np.where(is_negligible & (slopes > 0) & (slopes < 0.01), slopes, 0)


def _free(model: Model, estimated: Flags, gradient: Floats, information: Floats) -> Flags:
    """Beverton and Holt's curve has a limit along both its parameters together, at which recruitment is constant."""
    free = estimated & (np.maximum(np.abs(gradient), information.diagonal()) > FLAT)
    both = [model.parameters.recruitment[0], model.parameters.beta]
    if model.settings.recruitment == "beverton-holt" and free[both].all():
        free[both[1]] = max(abs(gradient[both].sum()), information[np.ix_(both, both)].sum()) > FLAT
    return np.asarray(free)


def _step(information: Floats, gradient: Floats, secants: list[tuple[Floats, Floats]], free: Flags) -> Floats:
    curvature = information + np.diag(np.abs(gradient))  # this keeps each step near or below 1
    for step, change in secants:  # BFGS
        expected = curvature @ step
        if step @ change > 0.05 * (step @ expected) > 0:
            curvature += change[:, None] * (change / (step @ change)) - expected[:, None] * (
                expected / (step @ expected)
            )
    curvature, step = curvature[free][:, free], np.zeros(len(gradient))
    scale = np.abs(curvature.diagonal()) ** -0.5
    sizes, axes = np.linalg.eigh(curvature * scale * scale[:, None])
    step[free] = -scale * (axes @ (axes.T @ (scale * gradient[free]) / np.maximum(np.abs(sizes), 1e-9)))
    return step


def _along(
    model: Model, here: Curved, now: Slope, step: Floats, move: Floats, gain: float
) -> tuple[Curved, Slope, Floats] | None:
    """The step, shortened until it lowers the objective. Far from the optimum a rough mode will do."""
    tolerance = min(max(1e-4 * gain, 1e-12), 1e-2)
    for _ in range(12):
        there = find_mode(model, here.joint.parameters + np.append(step, 0), here.mode + move, tolerance, 25)
        if there is not None:
            new = slope(model, there)
            if new.objective <= now.objective + 1e-4 * (now.gradient @ step) + ROUNDING:
                return there, new, step
        step, move = step / 3, move / 3
    return None


def best_optimum(stock: Stock, settings: Settings, hold: Mapping[str, float], near: Optimum | None = None) -> Optimum:
    """From the optimum of a like model if there is one, and then from each guess until a search converges."""
    is_anchored = near.model.anchored if near else bool(stock.pooled[0].any())
    models = [Sensitivities(Model(stock, settings, is_anchored))]
    found: list[Optimum] = []
    for guess in (near, *GUESSES) if near else GUESSES:
        for sensitivities in models:
            model = sensitivities.model
            start = cold_start(model, guess) if isinstance(guess, Guess) else _warm_start(model, guess)
            if optimum := _holding(sensitivities, start, hold):
                if optimum.converged and not _has_lost_cohort(optimum):
                    return optimum
                found.append(optimum)
            if len(models) == 1 and len(model.unseen_ages) and not model.anchored:
                models.append(Sensitivities(Model(stock, settings, anchored=True)))
    if not found:
        raise XlfishError(_why_no_mode(model, bool(hold)))
    return min(found, key=lambda one: (not one.model.anchored, one.slope.objective))


def _holding(sensitivities: Sensitivities, start: Start, hold: Mapping[str, float]) -> Optimum | None:
    held = np.array([*(hold.get(label, np.nan) for label in sensitivities.model.parameters.labels), 0])
    if hold:
        start = matched(sensitivities.model, Start(np.where(np.isnan(held), start.parameters, held), start.states))
    start = Start(np.where(np.isnan(held), start.parameters, held), start.states)
    return minimise(sensitivities, start, np.isnan(held[:-1]), TOLERANCE)


def _warm_start(model: Model, near: Optimum) -> Start:
    """The other model has these years, or more after them."""
    known = dict(zip(near.model.parameters.labels, off_limits(near).tolist(), strict=False))
    values = np.array([*(known.get(label, 0.0) for label in model.parameters.labels), 0])
    return Start(values, np.append(near.here.mode[: model.states.size], 0))


def off_limits(optimum: Optimum) -> Floats:
    """The parameters, drawn back from the limits at which no slope is left to lead away."""
    values = optimum.start.parameters.copy()
    drawn = np.flatnonzero(optimum.sensitivities.is_spread & optimum.estimated)
    values[drawn] = np.clip(values[drawn], -3.5, 2.5)
    at = optimum.model.parameters
    if at.beta != NONE and not optimum.free[at.beta]:
        curve = [place for place in (at.recruitment[0], at.beta) if optimum.estimated[place]]
        values[curve] = cold_start(optimum.model, GUESSES[0]).parameters[curve]
    return values


def _has_lost_cohort(optimum: Optimum) -> bool:
    """One of the first year that is seen only within sums can shrink to nothing, or outgrow all the rest."""
    model, unseen = optimum.model, optimum.model.unseen_ages
    if model.anchored or not len(unseen):
        return False
    errors, first = np.sqrt(optimum.here.factor.inverse()[unseen, 0]), optimum.here.mode[model.states.n[0]]
    return bool(np.any(errors > np.where(first[unseen] < first.max(), 10, 2)))


def _why_no_mode(model: Model, is_held: bool) -> str:
    years = model.stock.years[: len(model.stock.catch)]
    if not model.fleets[0].used[0].any():
        lacking = years[: np.argmax(model.fleets[0].used.any(axis=1))].tolist()
        return (
            f"There is no catch in {span(lacking)}, and N and F cannot be found for then. Start in {lacking[-1] + 1}."
        )
    return (
        f"No N and F can be found that agree with the data{' and the held parameters' if is_held else ''}. "
        "Look for a change of unit or a wild value. If the oldest or youngest ages have few catches, give them the "
        "F state and the catchability of their neighbour."
    )
