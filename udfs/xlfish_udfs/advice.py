"""Diagnostics, reference points and catch options, one function each."""

import numpy as np

from xlfish.cells import Grid
from xlfish.kinds import AMOUNT, POSITIVE, YES_NO, Choice, Number
from xlfish.methods.advice import recruitment
from xlfish.methods.advice.fishery import HIGHEST_F, Fishery
from xlfish.methods.advice.per_recruit import per_recruit, reference_fs
from xlfish.methods.population import diagnostics
from xlfish.report import XlfishError
from xlfish_udfs.arguments import array, number, single, together, vector
from xlfish_udfs.registry import NoAnswer, Result, function

BY_AGE = {
    "selectivity": "F at each age when mean F is 1.",
    "m": "Natural mortality: a value, or one for each age.",
    "catch_weight": "Mean weight in the catch, at each age.",
}
PER_RECRUIT = BY_AGE | {
    "spawning_weight": "Stock weight times maturity, at each age.",
    "plus_group": "yes if the oldest age keeps its own survivors. Default: no.",
}


def _fishery(selectivity: Grid, m: Grid, weight: Grid, spawning: Grid, plus_group: Grid | None = None) -> Fishery:
    given = ((selectivity, AMOUNT), (m, POSITIVE), (weight, AMOUNT), (spawning, AMOUNT))
    s, mortality, caught, spawned = (one[:, None] for one in together(*(vector(*pair, True) for pair in given)))
    return Fishery(s, mortality, caught, caught, spawned, 0 * s, 0 * s, single(plus_group, YES_NO, "no") == "yes")


@function(full="The full assessment's estimates, years down.", peels="A column for each peel, blank after its end.")
def xf_mohn_rho(full: Grid, peels: Grid) -> Result:
    """Mohn's rho: the mean of peel / full - 1, each in its peel's last year."""
    whole, shorter = vector(full, POSITIVE), array(peels, AMOUNT)
    if len(shorter) != len(whole):
        raise XlfishError("full and peels must have the same rows.")
    ended = [peel[: np.flatnonzero(~np.isnan(peel))[-1] + 1] for peel in shorter.T if not np.isnan(peel).all()]
    if np.isnan(rho := diagnostics.mohns_rho(whole, ended)):
        raise NoAnswer("There must be a peel, and a full estimate in the last year of each.")
    return rho


@function(residuals="Residuals in order of time. Blanks and zeros are passed over.")
def xf_runs_test(residuals: Grid) -> Result:
    """The runs of one sign, the number expected, and the exact chance of so few."""
    found = diagnostics.runs_test(vector(residuals))
    return [["runs", found.runs], ["expected", found.expected], ["p_value", found.p_value]]


@function(f="Mean F: a value, or a list of values.", **PER_RECRUIT)
def xf_per_recruit(
    f: Grid, selectivity: Grid, m: Grid, catch_weight: Grid, spawning_weight: Grid, plus_group: Grid | None = None
) -> Result:
    """Yield and SSB (on 1 January) from one recruit, at each F."""
    rates, fishery = vector(f, AMOUNT, True), _fishery(selectivity, m, catch_weight, spawning_weight, plus_group)
    return [["f", "yield", "ssb"], *np.column_stack([rates, *per_recruit(fishery, rates)]).tolist()]


@function(**PER_RECRUIT, spr="The share of the unfished SSB per recruit that f_spr leaves. Default: 0.35.")
def xf_reference_f(
    selectivity: Grid,
    m: Grid,
    catch_weight: Grid,
    spawning_weight: Grid,
    plus_group: Grid | None = None,
    spr: Grid | None = None,
) -> Result:
    """F0.1, Fmax and F at a share of SPR. Empty where there is none up to an F of 3."""
    fishery = _fishery(selectivity, m, catch_weight, spawning_weight, plus_group)
    return list(reference_fs(fishery, number(spr, Number(0, 1, above=True), 0.35)).items())


@function(tac="The catch in weight.", numbers="Numbers at each age at the start of the year.", **BY_AGE)
def xf_f_for_tac(tac: Grid, numbers: Grid, selectivity: Grid, m: Grid, catch_weight: Grid) -> Result:
    """The mean F that takes a catch in weight."""
    fishery = _fishery(selectivity, m, catch_weight, catch_weight)
    alive, _ = together(vector(numbers, AMOUNT, True)[:, None], fishery.selectivity)
    if (f := float(fishery.f_for(alive, number(tac, AMOUNT))[0])) >= HIGHEST_F:
        raise NoAnswer(f"The stock is too small: even an F of {HIGHEST_F:g} takes less.")
    return f


@function(
    ssb="The SSB that spawned each year class, in order of time.",
    recruits="The recruits of each year class.",
    model="beverton-holt, a S / (1 + S / b); ricker, a S exp(-S / b); or hockey-stick, a min(S, b).",
)
def xf_stock_recruit(ssb: Grid, recruits: Grid, model: Grid) -> Result:
    """A recruitment curve by least squares on logs: a, b, and the residuals' sigma and autocorrelation."""
    spawners, young = vector(ssb, POSITIVE), vector(recruits, POSITIVE)
    if len(spawners) != len(young):
        raise XlfishError("ssb and recruits must be of the same length.")
    both, name = ~np.isnan(spawners + young), str(single(model, Choice(recruitment.MODELS)))
    curve = recruitment.fit_recruitment(name, spawners[both, None], young[both, None])
    return [[part, getattr(curve, part)[0]] for part in ("a", "b", "sigma", "autocorrelation")]
