"""Generalised additive models with smoothness chosen by REML (Wood 2011, JRSS B 73:3-36)."""

from xlfish.methods.gam.design import Design
from xlfish.methods.gam.families import BINOMIAL, GAMMA, GAUSSIAN, Family, expit
from xlfish.methods.gam.fitting import Fit, fit, refit
from xlfish.methods.gam.influence import group_scores, inflation
from xlfish.methods.gam.splines import Knots, count_distinct, cubic, cyclic, thin_plate
from xlfish.methods.gam.terms import Data, Term, factor, intercept, linear, random_effect, tensor
from xlfish.methods.gam.tweedie import TWEEDIE, Tweedie

__all__ = [
    "BINOMIAL", "GAMMA", "GAUSSIAN", "TWEEDIE", "Data", "Design", "Family", "Fit", "Knots", "Term", "Tweedie",
    "count_distinct", "cubic", "cyclic", "expit", "factor", "fit", "group_scores", "inflation", "intercept", "linear",
    "random_effect", "refit", "tensor", "thin_plate",
]  # fmt: skip
