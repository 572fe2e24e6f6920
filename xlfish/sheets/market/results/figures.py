"""Write what the Overview and the charts look up, and the lists of their drop-downs."""

from itertools import pairwise

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.kit.running.rows import side_by_side
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.market import Coverage, Fit, Ratio
from xlfish.methods.market.results.estimates import Estimates
from xlfish.sheets.market import layout
from xlfish.sheets.market.results import tables


def write(workspace: Workspace, fit: Fit, coverage: Coverage, ratio: Ratio) -> None:
    catch, domains, observed = fit.catch, fit.catch.domains, fit.observed
    is_cell = domains.by == "cell"
    drawn = np.flatnonzero(is_cell | (np.isin(domains.by, ("total", "area")) & ~np.isnan(catch.landed)))
    mean = np.where(is_cell[:, None], catch.proportion.mean, catch.number.mean)[drawn]
    sd = np.where(is_cell[:, None], catch.proportion.sd, catch.number.sd)[drawn]
    boats = np.bincount(observed.row, minlength=len(domains))[drawn]
    basis = tables.rests_on(coverage.aged, fit.on_prior)[drawn]
    starts = fit.settings.groups.starts
    ages = [starts[0] - 1, *((age + after - 1) / 2 for age, after in pairwise(starts)), starts[-1]]
    most_fish_first = np.lexsort((-observed.fish, observed.row))

    workspace.replace(layout.CHART_GROUPS, list(zip(catch.groups, ages, strict=True)))
    workspace.replace(layout.CHART_KEYS, [[f"{domains.year[at]} {domains.by[at]} {domains.level[at]}"] for at in drawn])
    workspace.replace(layout.CHART_NUMBERS, side_by_side(np.arange(len(drawn)) + 1))
    workspace.replace(
        layout.CHART_ABOUT, side_by_side(boats, boats.cumsum() - boats, (mean + 2 * sd).max(axis=1), basis)
    )
    workspace.replace(layout.CHART_ESTIMATES, side_by_side(mean.ravel(), sd.ravel()))
    workspace.replace(layout.CHART_BOATS, side_by_side(observed.proportion[most_fish_first].ravel()))
    tables.write(workspace, _overview(fit, ratio))

    most_sampled = int(np.argmax(coverage.boats[is_cell]))
    for factor, codes in zip(layout.FACTORS, domains.cells.columns, strict=True):
        workspace.ranges.replace_anywhere(layout.CHOICES[factor].name, side_by_side(np.unique(codes)))
        for pick in (layout.CELL_PICKS[factor], layout.AREA_PICK) if factor == "area" else (layout.CELL_PICKS[factor],):
            if workspace.cell(pick) is None:
                workspace.put(pick, codes[most_sampled].item())


def _overview(fit: Fit, ratio: Ratio) -> dict[Table, Rows]:
    catch, number, level = fit.catch, fit.catch.number, fit.settings.interval
    *earlier, at = tables.landed_years(catch)
    row, whole = catch.domains.row(catch.years[at]), Estimates.of(catch.totals[at].sum(axis=0), level)
    before = catch.totals[earlier[-1]].mean(axis=-1) if earlier else np.array([])
    by_age = (one[row] for one in (number.mean, number.lower, number.upper))
    sizes = catch.mean_weight.mean[row], tables.mean_lengths(catch)[row]
    years = int(catch.years[at]), int(catch.years[earlier[-1]]) if earlier else None
    in_all = whole.mean, whole.lower, whole.upper, whole.sd / whole.mean, catch.landed[row] / whole.mean
    commonest = int(np.argmax(number.mean[row]))
    sentence = (
        f"{tables.headline(fit)} Age {catch.groups[commonest]} was the commonest, with "
        f"{number.mean[row, commonest] / whole.mean:.0%} of them."
    )
    return {
        layout.CHART_LATEST: side_by_side(*by_age, number.sd[row] / number.mean[row], *sizes, ratio.number[at], before),
        layout.CHART_SUMMARY: [[*years, level, *map(float, in_all), sentence]],
        layout.CHART_CORRELATIONS: side_by_side(catch.correlation.ravel()),
    }
