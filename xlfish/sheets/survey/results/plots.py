"""Write what a fit's charts show."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.running.rows import side_by_side
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats, Integers, survey
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.results.tables import Analysis


def write_plots(workspace: Workspace, found: Analysis) -> None:
    index, weights = found.index, found.weights
    ages = dict(enumerate(index.ages.tolist()))
    whole, lower, upper = index.index[0], index.lower[0], index.upper[0]
    stratified = found.stratified.index * index.grid.weights[0].sum()  # in the index's unit
    by_year = {
        layout.INDEX_PLOT: {
            "index": whole,
            "below": whole - lower,
            "above": upper - whole,
            "upper": upper,
            "stratified": stratified,
        },
        layout.POSITIVE_PLOT: {"index": np.where(whole > 0, whole, np.nan)},
        layout.WEIGHT_PLOT: {"weight": weights.weight, "smoothed": weights.smoothed} if weights else {},
    }
    for table, parts in by_year.items():
        write_by_year(workspace, table, index, parts)
    cohorts = {age: {"first": np.log(one.first), "second": np.log(one.second)} for age, one in found.cohorts.items()}
    write_plot(workspace, layout.COHORT_PLOT, cohorts, index.ages)
    write_plot(workspace, layout.EFFECT_PLOT, {age: _effects(index, age) for age in ages.values()}, index.ages)
    write_plot(workspace, layout.RESIDUAL_PLOT, {age: _residuals(index, age) for age in ages.values()}, index.ages)


def write_by_year(workspace: Workspace, table: Table, index: survey.Index, parts: Mapping[str, Floats]) -> None:
    """Each part is years by ages."""
    plotted = {
        age: {"year": index.years, **{part: values[:, column] for part, values in parts.items()}}
        for column, age in enumerate(index.ages.tolist())
    }
    if workspace.has(table) or table not in layout.OPTIONAL:
        write_plot(workspace, table, plotted, index.ages)


def _effects(index: survey.Index, age: int) -> dict[str, Floats]:
    parts: dict[str, Floats] = {}
    for term in ("depth", "hour"):
        for part in ("presence", "positive"):
            if effect := survey.effect(index, age, part, term):
                lines = {"fit": effect.value, "low": effect.lower, "high": effect.upper}
                parts |= {f"{term} at": effect.at} | {f"{term} {part} {line}": one for line, one in lines.items()}
    return parts


def _residuals(index: survey.Index, age: int) -> dict[str, Floats]:
    """Of the hauls that have the age. Too many to chart are thinned evenly by rank, which keeps the extremes."""
    if (found := survey.residuals(index, age, "positive")) is None:
        return {}
    order = np.argsort(found.residual)
    ranks = np.unique(np.linspace(0, len(order) - 1, layout.MOST_RESIDUALS).round().astype(int))
    normal = [NormalDist().inv_cdf(share) for share in (ranks + 0.5) / len(order)]
    rows = order[ranks]
    return {"expected": np.log(found.expected[rows]), "residual": found.residual[rows], "normal": np.array(normal)}


def write_plot(
    workspace: Workspace, table: Table, plotted: Mapping[int, Mapping[str, np.ndarray]], ages: Integers
) -> None:
    """`plotted` is by age and part. A part that is left out is blank."""
    columns = [plotted.get(age, {}).get(part, np.empty(0)) for age in ages.tolist() for part in table.headings]
    workspace.replace(table, side_by_side(*columns), layout.plot_headings(table, range(ages[0], ages[-1] + 1)))
