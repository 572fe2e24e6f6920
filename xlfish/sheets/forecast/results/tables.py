"""The tables that each fit writes afresh."""

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.formats.salmon_ages import BROOD
from xlfish.kit.running import finishing
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.forecast import averaging, review
from xlfish.methods.forecast.procedure import Forecast
from xlfish.methods.forecast.regression import Regression
from xlfish.report import Report, count, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.reading import Inputs
from xlfish.sheets.forecast.results import issuing

Rows = list[list[Cell]]


def write(workspace: Workspace, inputs: Inputs, result: Forecast) -> Outcome:
    report, settings = workspace.report, inputs.settings
    target = result.ahead[0] if result.ahead else None
    row = int(np.searchsorted(inputs.series.years, target.year)) if target else None
    beyond = {
        name: how
        for name, one in result.models.items()
        if row is not None and (how := review.beyond_the_data(one, row))
    }
    notes = _notes(inputs, result, beyond, report)
    _warn_of_averages(inputs, result, report)

    if workspace.has(layout.ISSUED):
        issuing.record(workspace, inputs, target)
    basis = _basis(result, report)
    if workspace.has(layout.BASIS):
        workspace.put(layout.BASIS, basis)
    workspace.replace(layout.RESULTS, _results(inputs, result, notes))
    workspace.replace(layout.COEFFICIENTS, _coefficients(result))
    _write_forecasts(workspace, inputs, result)
    _write_past(workspace, inputs, result)

    headline, expected = f"{count(len(result.models), 'model')} fitted; there is no forecast.", [0.0] * 4
    done = f"Done: {headline}"
    if target and not np.isnan(target.averages.fit[0]):
        mean, _, lower, upper = (f"{values[0]:,.{0 if abs(values[0]) >= 1000 else 2}f}" for values in target.averages)
        unit = as_text(workspace.cell(layout.UNIT)).strip() if workspace.has(layout.UNIT) else ""
        done = f"Done: the forecast of {target.year} is made{', as in the paper' if settings.is_paper else ''}."
        headline = (
            f"{settings.response} in {target.year}: {f'{mean} {unit}'.strip()} "
            f"({settings.level:.0%} interval {lower} to {upper}), "
            f"from {count(int(np.count_nonzero(target.weights[0])), 'model')} with equal weights."
        )
        if BROOD.search(inputs.table.year):
            headline += f" {target.year} is the brood year."
        if target.averages.fit[0] > target.averages.upper[0]:
            headline += " That mean lies outside its own interval."
        expected = [float(np.nansum(getattr(target.averages, heading))) for heading in layout.CROSS_CHECKED]
    checks = review.verdict(result, settings, beyond)
    finishing.log(workspace, ("fit", headline, None))
    finishing.finish(workspace, {layout.FIT: done}, checks, expected)
    return Outcome([headline, *finishing.verdict_lines(checks)])


def _notes(inputs: Inputs, result: Forecast, beyond: dict[str, str], report: Report) -> dict[str, list[str]]:
    """What to know of each model. Each remark is also told, once for all the models that it concerns."""
    remarks: dict[str, list[str]] = {}
    later: set[str] = set()  # a brood table always has rows further ahead than its predictors
    for at, (name, one) in enumerate(result.models.items()):
        lacking: dict[str, list[int]] = {}
        for row, why in one.design.lacking.items():
            lacking.setdefault(why, []).append(int(result.years[row]))
        found = [f"No forecast of {listing(years)}: {why}." for why, years in lacking.items()]
        later |= {text for text, years in zip(found, lacking.values(), strict=True) if years[0] > result.ahead[0].year}
        if name in beyond:
            found.append(f"In {result.ahead[0].year}, {beyond[name]}.")
        if np.isnan(result.measures["mape_one_step"][at]):
            found += [f"No one-step MAPE: {why}." for why in _why_no_mape(inputs, result, one)]
        if any(not year.comparable[at] and year.weights[0, at] > 0 for year in result.ahead[:1]):
            found.append("Its years differ from the other models', so its AICc is not compared with theirs.")
        for remark in found:
            remarks.setdefault(remark, []).append(name)
    notes = {name: [inputs.located(error, name).text] for name, error in result.failures.items()}
    for remark, names in remarks.items():
        tell = report.note if remark in later else report.warn
        tell(f"Model {listing(names)}: {remark}", inputs.listed.place((names[0],), "terms"))
        for name in names:
            notes.setdefault(name, []).append(remark)
    return notes


def _basis(result: Forecast, report: Report) -> str:
    """Which models the forecast averages. What became of one with no predictor is told too."""
    if not result.ahead or not (used := result.ahead[0].weights[0] > 0).any():
        return ""
    names, is_null = np.array([*result.models]), np.array([one.design.is_null for one in result.models.values()])
    text = f"It is the average of {used.sum():,} models, with equal weights."
    if used.sum() == 1:
        text = f"It comes from the model {names[used][0]} alone."
    if aside := names[result.ahead[0].set_aside].tolist():
        remark = f"The model {listing(aside)} has no predictor: it is scored for comparison, and is in no average."
    elif (used & is_null).any() and (used & ~is_null).any():
        remark = (
            f"The model {listing(names[used & is_null].tolist())} has no predictor, and pulls the forecast towards "
            "the mean of all years. A setting can leave it out."
        )
    else:
        return text
    report.note(remark)
    return f"{text} {remark}"


def _why_no_mape(inputs: Inputs, result: Forecast, fit: Regression) -> list[str]:
    settings = inputs.settings
    causes = [
        f"{listing(years)} cannot be predicted, as {why}" for why, years in review.unpredicted(result, fit).items()
    ]
    zero = int(settings.is_paper and settings.logged)  # the paper's errors are percentages of the log
    years = result.years[inputs.series.columns[settings.response] == zero]
    if at_zero := [year for year in years.tolist() if year in result.window]:
        causes.append(
            f"{settings.response} is {zero} in {listing(at_zero)}, so its error would be a percentage of zero"
        )
    return causes


def _warn_of_averages(inputs: Inputs, result: Forecast, report: Report) -> None:
    for year in result.ahead[:1]:
        for method, weights in zip(averaging.METHODS, year.weights, strict=True):
            if np.isnan(weights).all():
                why = "no model has what it needs"
                if method == "mape_cutoff" and year.best is not None:
                    cutoff = averaging.mape_cutoff(year.mape, inputs.settings)
                    why = (
                        f"no model passes the cut-off of {cutoff:.1%}, the lowest MAPE being {year.mape[year.best]:.1%}"
                    )
                report.warn(f'The average "{layout.WORDS[method]}" is empty: {why}.')
        names = np.array([*(f'"{layout.WORDS[method]}"' for method in averaging.METHODS), *result.models])
        fit, _, lower, upper = np.hstack([year.averages, year.models])
        if outside := names[(fit > upper) | (fit < lower)].tolist():
            report.warn(
                f"The forecast of {listing(outside)} lies outside its own interval. The mean of a logged response does "
                "so when the scatter is very wide, or the interval's level low. Look for a change of unit or a wild "
                f"value in {inputs.settings.response}, and else use the median."
            )
        if np.any(year.averages.lower < 0) and not np.any(inputs.series.columns[inputs.settings.response] < 0):
            report.warn("An interval reaches below zero, which the response never has. Consider logging it.")


def _results(inputs: Inputs, result: Forecast, notes: dict[str, list[str]]) -> Rows:
    order, rows = {name: at for at, name in enumerate(result.models)}, []
    for name, terms in inputs.models.items():
        row: dict[str, Cell] = {"model": name, "terms": terms, "note": " ".join(notes.get(name, ()))}
        if name in order:
            one, at = result.models[name], order[name]
            row |= {"n": int(one.rows.sum()), "adj_r2": one.adjusted_r_squared, "aicc": one.aicc}
            row |= {heading: values[at] for heading, values in result.measures.items()}
            row |= {
                heading: values[at] for year in result.ahead[:1] for heading, values in year.models._asdict().items()
            }
        rows.append([row.get(heading) for heading in layout.RESULTS.headings])
    return rows


def _coefficients(result: Forecast) -> Rows:
    return [
        [name, label, estimate, error, estimate / error, p_value]
        for name, one in result.models.items()
        for label, estimate, error, p_value in zip(
            one.design.labels, one.coefficients, one.standard_errors, one.p_values, strict=True
        )
    ]


def _named(names: list[str], values: np.ndarray, *first: Cell) -> Rows:
    return [[*first, name, *row] for name, row in zip(names, values.tolist(), strict=True)]


def _write_forecasts(workspace: Workspace, inputs: Inputs, result: Forecast) -> None:
    names, weights, points, lines, ahead = list(result.models), [], [], [], []
    for year in result.ahead:
        ahead += _named([*averaging.METHODS, *names], np.hstack([year.averages, year.models]).T, year.year)
    for year in result.ahead[:1]:
        weights = _named(names, np.vstack([year.weights, year.parts]).T)
        fit, _, lower, upper = year.models
        numbers = [at for at, name in enumerate(inputs.models, 1) if name in result.models]
        points = np.column_stack([numbers, fit, fit - lower, upper - fit, upper]).tolist()
        points = [points[at] for at in np.argsort(result.measures["mape_one_step"], kind="stable")]
        lines = [[end, *year.averages.fit] for end in (0.5, len(inputs.models) + 0.5)]
    workspace.write({layout.WEIGHTS: weights, layout.AHEAD: ahead, layout.MODEL_CHART: points})
    if workspace.has(layout.LINE_CHART):
        workspace.replace(layout.LINE_CHART, lines)
    workspace.put(layout.TARGET, result.ahead[0].year if result.ahead else None)
    workspace.put(layout.QUANTILE, averaging.normal_quantile(inputs.settings))


def _write_past(workspace: Workspace, inputs: Inputs, result: Forecast) -> None:
    names, years, response = list(result.models), inputs.series.years, inputs.series.columns[inputs.settings.response]
    hindcasts: Rows = []
    for year in result.backtest:
        for method, (fit, median, lower, upper) in zip(review.TRIED, review.hindcasts(year).tolist(), strict=True):
            held = None if np.isnan(lower) else int(lower <= year.observed <= upper)
            best = names[year.best] if method == "best_model" and year.best is not None else None
            hindcasts.append([year.year, method, year.observed, fit, median, lower, upper, held, best])
    workspace.replace(layout.HINDCASTS, hindcasts)
    workspace.replace(layout.BACKTEST, [[method, *score] for method, score in review.backtest_scores(result).items()])

    chart = np.column_stack([years, response, np.full((len(years), 4), np.nan)])
    for year in (*result.backtest, *result.ahead):
        fit, _, lower, upper = np.array(year.averages)[:, 0]
        chart[years == year.year, 2:] = fit, fit - lower, upper - fit, upper
    workspace.replace(layout.PAST_CHART, chart.tolist())

    lowest = names[int(np.argmin(np.nan_to_num(result.measures["mape_one_step"], nan=np.inf)))]
    shown = inputs.shown if inputs.shown in result.models else lowest
    one, settings = result.models[shown], inputs.settings
    residuals = (np.log(response[one.rows]) if settings.logged else response[one.rows]) - one.fitted[one.rows]
    columns = (years, response, averaging.unlogged(one.fitted, settings), one.leverage, one.cooks_distance)
    workspace.replace(layout.RESIDUALS, np.insert(np.column_stack(columns)[one.rows], 3, residuals, axis=1).tolist())
    workspace.put(layout.SHOWN_MODEL, f"{shown}: {inputs.models[shown]}")
