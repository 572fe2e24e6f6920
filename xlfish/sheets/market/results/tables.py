"""The rows of the market workbook's result tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.formats.records import heading_of
from xlfish.kit.running.finishing import verdict_rows
from xlfish.kit.running.rows import side_by_side
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.market import Catch, Coverage, Design, Fit, Ratio
from xlfish.methods.market.data.domains import Domains
from xlfish.methods.market.results.estimates import Estimates
from xlfish.report import Report
from xlfish.sheets.market import layout

SAMPLES, ELSEWHERE, PRIOR = "samples", "other cells", "the prior"


def as_warnings(remarks: Report, report: Report) -> None:
    """Pass on what was found, where its problems do not stop the work in hand."""
    for message in remarks.messages:
        report.add(replace(message, level="warning") if message.level == "problem" else message)


def write(workspace: Workspace, results: Mapping[Table, Rows]) -> None:
    """A workbook that an earlier xlfish made gets the tables and the columns that it has."""
    for table in filter(workspace.has, results):
        (header,) = workspace.ranges.book.read(workspace.area(table)._replace(height=1))
        if table.headings[-1] in set(layout.LATER_COLUMNS) - set(map(heading_of, header)):
            workspace.replace(table, [row[:-1] for row in results[table]], table.headings[:-1])
        else:
            workspace.replace(table, results[table])


def _by_group(keys: Sequence[NDArray[Any]], groups: Sequence[str], *tables: NDArray[Any]) -> Rows:
    """A row for each key and age group."""
    repeated = (np.repeat(key, len(groups)) for key in keys)
    shape = len(keys[0]), len(groups)
    return side_by_side(
        *repeated, np.tile(groups, shape[0]), *(np.broadcast_to(table, shape).ravel() for table in tables)
    )


def _keys(domains: Domains) -> tuple[NDArray[Any], ...]:
    return domains.year, domains.by, domains.level


def _summary(estimates: Estimates) -> tuple[Floats, ...]:
    return estimates.mean, estimates.sd, estimates.lower, estimates.upper


def rests_on(aged: Integers, on_prior: Flags) -> NDArray[np.str_]:
    return np.where(on_prior, PRIOR, np.where(aged > 0, SAMPLES, ELSEWHERE))


def coverage_rows(coverage: Coverage, on_prior: Flags | None) -> Rows:
    """`on_prior` is None if there can be no model."""
    return side_by_side(
        *_keys(coverage.domains),
        coverage.landed,
        np.where(np.isnan(coverage.landed), np.nan, coverage.unsampled),
        coverage.boats,
        coverage.fish,
        coverage.aged,
        coverage.weighed,
        coverage.landed_share,
        coverage.boat_share,
        np.full(len(coverage.aged), "") if on_prior is None else rests_on(coverage.aged, on_prior),
        coverage.measured,
    )


@np.errstate(invalid="ignore")
def fit_tables(fit: Fit, ratio: Ratio) -> dict[Table, Rows]:
    catch, keys = fit.catch, _keys(fit.catch.domains)
    is_total, listed = catch.domains.by == "total", ~np.isnan(catch.landed)
    balance = (*keys, catch.landed, catch.sum_of_products, catch.sum_of_products / catch.landed)
    totals = (*_summary(catch.number), catch.number.sd / catch.number.mean, catch.mean_weight.mean)
    pairs = product(catch.years.tolist(), catch.groups, catch.groups)
    return {
        layout.CATCH: _by_group(keys, catch.groups, *_summary(catch.number), catch.ess, catch.rhat),
        layout.MEAN_WEIGHT: _by_group(keys, catch.groups, *_summary(catch.mean_weight)),
        layout.MEAN_LENGTH: _by_group(keys, catch.groups, *_summary(catch.mean_length)) if catch.mean_length else [],
        layout.TOTALS: _by_group(
            [catch.years],
            catch.groups,
            *(one[is_total] for one in totals),
            ratio.number,
            ratio.unraised[:, None],
            mean_lengths(catch)[is_total],
        ),
        layout.BALANCE: side_by_side(*(column[listed] for column in balance)),
        layout.CORRELATION: [[*pair, r] for pair, r in zip(pairs, catch.correlation.ravel().tolist(), strict=True)],
        layout.SIGMAS: [
            [name, *map(float, _summary(one)), layout.DEVIATIONS[name][1]] for name, one in fit.sigmas.items()
        ],
    }


def mean_lengths(catch: Catch) -> Floats:
    return catch.mean_length.mean if catch.mean_length else np.full(catch.number.mean.shape, np.nan)


def landed_years(catch: Catch) -> Integers:
    """Where those with landings are among the catch's years."""
    return np.flatnonzero(np.nansum(catch.totals, axis=(1, 2)) > 0)


def sums(catch: Catch) -> list[float]:
    """What the formulas over the totals should give: kg, and fish."""
    is_total = catch.domains.by == "total"
    return [float(np.nansum(values[is_total])) for values in (catch.sum_of_products, catch.number.mean)]


def design_tables(design: Design) -> dict[Table, Rows]:
    keys, cv = (design.plan, design.year, design.boats, design.fish), design.cv
    basis = np.where(design.on_prior, PRIOR, SAMPLES)
    return {
        layout.DESIGN: _by_group(
            keys, design.groups, cv, design.cv_se, design.error, basis[:, None], design.measured_only[:, None]
        ),
        layout.EFFORT: side_by_side(
            *keys, cv.mean(axis=1), cv.min(axis=1), cv.max(axis=1), basis, design.measured_only
        ),
        layout.DESIGN_VERDICT: verdict_rows(design.checks),
    }


def headline(found: Fit) -> str:
    catch = found.catch
    at = landed_years(catch)[-1]
    draws, level = catch.totals[at].sum(axis=0), found.settings.interval
    values = np.array([draws.mean(), *np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])])
    mean, lower, upper = (f"{value / 1e6:,.2f}" if values[0] >= 1e6 else f"{value:,.0f}" for value in values)
    return (
        f"Landed in {catch.years[at]}: {mean}{' million' if values[0] >= 1e6 else ''} fish "
        f"({level * 100:g}% interval {lower} to {upper})."
    )


def design_line(found: Design) -> str:
    cvs = [f"{plan} ({year}) {cv.mean():.1%}" for plan, year, cv in zip(found.plan, found.year, found.cv, strict=True)]
    return f"Expected CV, averaged over the ages: {'; '.join(cvs if len(cvs) <= 6 else [*cvs[:6], '...'])}."
