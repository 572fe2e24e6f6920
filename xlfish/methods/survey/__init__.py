"""Survey indices and mean weights at age by the method of Berg (2015) for North Sea cod.

The stages are `data`, `selecting`, `ageing` and `indexing`; then `uncertainty` and `judging`.
"""

from xlfish.methods.survey.ageing.at_age import AtAge, numbers_at_age
from xlfish.methods.survey.ageing.keys import Key, fit_key, raw_key
from xlfish.methods.survey.ageing.weights import Weights, mean_at_age, weights_at_age
from xlfish.methods.survey.data.settings import FAMILIES, KEYS, MODELS, TERMS, Settings
from xlfish.methods.survey.data.tables import Fish, Hauls, Lengths, Place, Recorded
from xlfish.methods.survey.indexing.grid import Grid, grid_from_hauls
from xlfish.methods.survey.indexing.indices import Index, fit_index
from xlfish.methods.survey.indexing.stratified_mean import StratifiedMean, stratified_mean
from xlfish.methods.survey.indexing.support import Support, within_support
from xlfish.methods.survey.judging.choice import Comparison, Retrospective, compare_models, retrospective
from xlfish.methods.survey.judging.cohorts import Consistency, consistency, external_consistency, internal_consistency
from xlfish.methods.survey.judging.diagnostics import Effect, Residuals, effect, residuals
from xlfish.methods.survey.selecting.relations import length_weight
from xlfish.methods.survey.selecting.screening import LeftOut
from xlfish.methods.survey.selecting.selection import Catches, select
from xlfish.methods.survey.uncertainty.resampling import Bootstrap, bootstrap

__all__ = [
    "FAMILIES",
    "KEYS",
    "MODELS",
    "TERMS",
    "AtAge",
    "Bootstrap",
    "Catches",
    "Comparison",
    "Consistency",
    "Effect",
    "Fish",
    "Grid",
    "Hauls",
    "Index",
    "Key",
    "LeftOut",
    "Lengths",
    "Place",
    "Recorded",
    "Residuals",
    "Retrospective",
    "Settings",
    "StratifiedMean",
    "Support",
    "Weights",
    "bootstrap",
    "compare_models",
    "consistency",
    "effect",
    "external_consistency",
    "fit_index",
    "fit_key",
    "grid_from_hauls",
    "internal_consistency",
    "length_weight",
    "mean_at_age",
    "numbers_at_age",
    "raw_key",
    "residuals",
    "retrospective",
    "select",
    "stratified_mean",
    "weights_at_age",
    "within_support",
]  # fmt: skip
