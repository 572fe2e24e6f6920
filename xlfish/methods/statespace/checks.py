"""The lines of the state-space model's verdict."""

import numpy as np

from xlfish.methods import Flags, Floats
from xlfish.methods.statespace import parameters as kinds
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.optimise import Optimum
from xlfish.methods.statespace.parameters import span
from xlfish.methods.statespace.uncertainty import Spread
from xlfish.methods.verdict import Check, check
from xlfish.report import count, listing

LARGEST_ERROR = 2.0  # of a parameter, in log units; a 95% interval is then wider than a factor of 50 each way
LARGEST_SSB_ERROR = 0.7  # a factor of 4 each way
PLAUSIBLE_F = (0.005, 3.0)
SMALLEST_SD = 0.002

_COUPLE = "Give that variance the label of another age or fleet."
_REMEDIES = {
    kinds.CATCHABILITY: "Give that catchability the label of the next age.",
    kinds.POWER: "Clear that power's label.",
    kinds.SCALE: "Let more years share that multiplier.",
    kinds.F_SD: "Let more ages share one variance of F.",
    kinds.N_SD: "Let the older ages share one variance of N, or hold it at a small value.",
    kinds.OBSERVATION_SD: _COUPLE,
    kinds.DISTANCE: "Give all of that fleet's ages one label of correlation, or none.",
    kinds.F_CORRELATION: "If the correlation is near 1, selectivity hardly changes: let more ages share an F state.",
    kinds.LEVEL: "Use fewer periods of recruitment.",
    kinds.ALPHA: "Let recruitment be a random walk, or constant.",
    kinds.BETA: "Let recruitment be a random walk, or constant.",
}


def _named(model: Model, which: Flags) -> tuple[str, str]:
    """The parameters, and what to do about them."""
    at, places = model.parameters, np.flatnonzero(which)
    remedies = dict.fromkeys(_REMEDIES[at.kinds[place]] for place in places)
    return listing([f'"{at.labels[place]}"' for place in places], 4), " ".join(remedies)


def gradient(optimum: Optimum) -> Check:
    if optimum.converged:
        return Check("Gradient", True, "No step can lower the objective further: the optimiser has finished.")
    slopes = np.abs(optimum.slope.gradient) * optimum.estimated
    name, remedy = _named(optimum.model, slopes == slopes.max())
    finding = f"The objective still has a slope of {slopes.max():.2g} along {name}, so this is not the optimum."
    return Check("Gradient", False, f"{finding} {remedy} Look for wild residuals too.")


def hessian(model: Model, spread: Spread) -> Check:
    if spread.is_minimum:
        return Check("Hessian", True, "The objective curves upward around the estimates: this is a minimum.")
    names, remedies = _named(model, np.abs(spread.weakest) >= np.abs(spread.weakest).max() / 2)
    return Check("Hessian", False, f"The data cannot settle {names}, so there are no standard errors. {remedies}")


def vanished(optimum: Optimum) -> Flags:
    is_small = optimum.start.parameters[:-1] < np.where(optimum.free, np.log(SMALLEST_SD), 0)
    return np.asarray(optimum.model.parameters.of_kind(*kinds.SPREADS) & optimum.estimated & is_small)


def variances(optimum: Optimum) -> Check:
    if not (which := vanished(optimum)).any():
        return Check("Variances", True, "No variance ran to zero.")
    names, remedies = _named(optimum.model, which)
    finding = f"{count(int(which.sum()), 'variance')} ran to zero: {names}."
    return Check(
        "Variances", False, f"{finding} The model takes that part as exact, so intervals may be too narrow. {remedies}"
    )


def determined(optimum: Optimum, errors: Floats) -> Check:
    loose = optimum.estimated & ~vanished(optimum) & (~optimum.free | (errors > LARGEST_ERROR))
    if loose.any():
        names, remedies = _named(optimum.model, loose)
        return Check("Parameters", False, f"The data cannot determine {names}. {remedies}")
    if np.isnan(errors[optimum.free]).any():
        return Check("Parameters", False, "They have no standard errors. Mend the Hessian first.")
    return Check("Parameters", True, f"The data determine {count(int(optimum.free.sum()), 'parameter')}.")


def plausible(model: Model, fishing: Floats, ssb_errors: Floats) -> Check:
    highest, findings = fishing.max(axis=1), []
    if highest.max() > PLAUSIBLE_F[1]:
        findings.append(f"F is over {PLAUSIBLE_F[1]:g} in {span(model.stock.years[highest > PLAUSIBLE_F[1]].tolist())}")
    if highest.max() < PLAUSIBLE_F[0]:
        findings.append(f"F is under {PLAUSIBLE_F[0]:g} in every year, which makes the stock vast")
    if (is_vague := ssb_errors > LARGEST_SSB_ERROR).any():
        findings.append(f"SSB is uncertain by over a factor of 4 in {span(model.stock.years[is_vague].tolist())}")
    advice = "Check M, the units and the plus group, and let the oldest ages share an F state and a catchability."
    return check("Estimates", findings, "F is in the range met in real stocks.", f"Hard to believe: {{}}. {advice}")


def data(model: Model) -> Check:
    """What the fit leaves out, and what it has to assume."""
    stock, catch = model.stock, model.fleets[0]
    closed, years = model.states.closed[: len(stock.catch)], stock.years[: len(stock.catch)]
    faults, notes = [], []
    if (blind := ~catch.used.any(axis=1) & ~closed).any():
        faults.append(
            f"F in {span(years[blind].tolist())} rests on no catch data, only on the surveys and the years around. "
            "Enter the catch if it is known."
        )
    if (dropped := (stock.catch > 0).any(axis=0) & ~catch.ages).any():
        notes.append(f"The catch at {span(stock.ages[dropped].tolist(), 'age')} is left out, for want of an F state.")
    if closed.any():
        notes.append(f"The fishery was closed in {span(years[closed].tolist())}, so F is 0. SAM would estimate it.")
    if model.states.closed[len(stock.catch) :].any():
        notes.append(f"It is taken to stay closed in {stock.years[-1]}.")
    zeros = int((stock.catch == 0)[~closed[:, None] & ~stock.pooled & catch.ages].sum())
    if zeros := zeros + sum(int((fleet.observed == 0).sum()) for fleet in model.fleets[1:]):
        notes.append(f"Zero has no logarithm, which leaves out {count(zeros, 'observation')}.")
    if model.anchored and len(model.unseen_ages):
        notes.append(
            f"The fish of {span(stock.ages[model.unseen_ages].tolist(), 'age')} in {years[0]} are never observed "
            "alone, so their numbers are tied loosely to the age below. SAM has no such tie."
        )
    used = f"The fit uses {count(model.size - model.process_rows, 'observation')}."
    return Check("Data", not faults, " ".join([used, *notes, *faults]))
