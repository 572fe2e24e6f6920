"""The lines of STAM's verdict."""

import numpy as np

from xlfish.methods import Floats, Integers
from xlfish.methods.stam.derivatives import jacobian
from xlfish.methods.stam.model import Model, State
from xlfish.methods.stam.optimise import natural_steps
from xlfish.methods.stam.uncertainty import Directions, standard_errors
from xlfish.methods.verdict import Check
from xlfish.report import listing

LARGEST_GRADIENT = 1e-3
LARGEST_ERROR = 2.0  # in log units or years of age; a 95% interval is then wider than a factor of 50 each way
PLAUSIBLE_F = (0.005, 3.0)
PLAUSIBLE_BETA = (0.2, 5.0)
PLAUSIBLE_SCATTER = (0.5, 2.0)


def gradient(model: Model, slope: Floats, free: Integers) -> Check:
    steepest = free[np.argmax(np.abs(slope[free]))]
    size = abs(slope[steepest])
    if size < LARGEST_GRADIENT:
        return Check("Gradient", True, f"No slope is over {LARGEST_GRADIENT}: the optimiser has finished.")
    return Check(
        "Gradient",
        False,
        f"SSR_T still has a slope of {size:.2g} along {model.parameters.labels[steepest]}, so this is not "
        "the optimum. Look for wild residuals, or hold that parameter and fit again.",
    )


def hessian(positive_definite: bool) -> Check:
    if positive_definite:
        return Check("Hessian", True, "SSR_T curves upward around the estimates: this is a minimum.")
    return Check(
        "Hessian",
        False,
        "SSR_T does not curve upward in every direction, so there are no standard errors. "
        "Simplify the model: fewer power ages, or hold a50 and a95.",
    )


def determined(model: Model, state: State, free: Integers, axes: Directions) -> Check:
    slopes = np.zeros((len(free), len(model.parameters)))
    slopes[:, free] = natural_steps(model, state, free)
    errors = standard_errors(slopes, axes.informed, axes.flat)
    loose = free[~(errors < LARGEST_ERROR)].tolist()
    if not loose:
        return Check("Parameters", True, f"The data determine all {len(free)} estimated parameters.")
    unseen, pooled = _not_yet_seen(model, state, loose), _pooled_at_first(model, state, loose, axes)
    years, remarks = model.stock.years, []
    if unseen:
        born = listing([int(years[at - model.parameters.recruits.start]) for at in unseen])
        remarks.append(f"The recruits of {born} are not yet seen, so they get the average size and no interval.")
    if pooled:
        remarks.append(
            f"The fish of age {model.stock.plus_ages[0]:g}+ in {years[0]} are known only as a sum, so do not rely on "
            "their numbers at age, or on the first years' biomass."
        )
    if others := [model.parameters.labels[at] for at in loose if at not in (*unseen, *pooled)]:
        finding = (
            f"The data cannot determine {listing(others)}. Results that rest on them are guesses (a cohort "
            "never observed is given the average size). Hold them at values that you trust, or add data."
        )
    else:
        finding = f"The data determine {len(free) - len(loose)} of {len(free)} estimated parameters."
    return Check("Parameters", not others, " ".join([finding, *remarks]))


def _not_yet_seen(model: Model, state: State, loose: list[int]) -> list[int]:
    """The last recruits, too young to have been caught, that no survey has met either. Any assessment has such."""
    recruits = model.parameters.recruits
    young = range(recruits.start + model.catch_years - model.fished.start, recruits.stop)
    return [at for at in loose if at in young and not jacobian(model, state)[:, at].any()]


def _pooled_at_first(model: Model, state: State, loose: list[int], axes: Directions) -> list[int]:
    """The first year's ages within its catch's plus group, provided that the data determine their sum."""
    is_pooled = model.stock.ages[1:] >= model.stock.plus_ages[0]
    group = model.parameters.first_year.start + np.flatnonzero(is_pooled)
    if len(group) < 2:
        return []
    slopes, numbers = np.zeros(len(model.parameters)), np.exp(state.parameters[group, 0])
    slopes[group] = numbers / numbers.sum()
    is_known = standard_errors(slopes, axes.informed, axes.flat) < LARGEST_ERROR
    return [at for at in loose if at in group] if is_known else []


def plausible(model: Model, state: State) -> Check:
    highest = state.fishing_mortality[:, : model.catch_years, 0].max(axis=0)
    years, labels = model.stock.years[: model.catch_years], model.parameters.labels
    odd_beta = (state.beta[:, 0] < PLAUSIBLE_BETA[0]) | (state.beta[:, 0] > PLAUSIBLE_BETA[1])
    findings = []
    if highest.max() > PLAUSIBLE_F[1]:
        findings.append(f"F is over {PLAUSIBLE_F[1]:g} in {listing(years[highest > PLAUSIBLE_F[1]].tolist())}")
    if highest.max() < PLAUSIBLE_F[0]:
        findings.append(f"F is under {PLAUSIBLE_F[0]:g} in every year, which makes the stock vast")
    if odd_beta.any():
        odd = listing([labels[at] for at in model.beta_at[odd_beta]])
        findings.append(f"outside {PLAUSIBLE_BETA[0]:g} to {PLAUSIBLE_BETA[1]:g}: {odd}")
    if not findings:
        return Check("Estimates", True, "F and the survey powers are in the range met in real stocks.")
    advice = "Check M, the units, the plus group and the power ages."
    return Check("Estimates", False, f"Hard to believe: {'; '.join(findings)}. {advice}")


def scatter(model: Model, residuals: Floats, parameters: int) -> Check:
    spare = int(np.count_nonzero(model.weight)) - parameters
    if spare < 1:
        return Check("Residuals", False, "There are no more observations than parameters. Add data.")
    ratio = np.sqrt(residuals @ residuals / spare)
    finding = f"They are {ratio:.2f} times as large as sigma and rho lead one to expect."
    if PLAUSIBLE_SCATTER[0] <= ratio <= PLAUSIBLE_SCATTER[1]:
        return Check("Residuals", True, finding)
    advice = "The standard errors are off by about that factor. See the residuals, then revise sigma and rho."
    return Check("Residuals", False, f"{finding} {advice}")
