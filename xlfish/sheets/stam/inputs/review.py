"""Count what STAM leaves out, and warn of the observations that it misses most."""

import numpy as np

from xlfish.kit.running.screening import median
from xlfish.methods.stam import Fit
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.plus_groups import unset_plus_groups
from xlfish.report import Report
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.reading import Inputs
from xlfish.sheets.stock.review import count_left_out, observation, review_stock, warn_of_unused_ages

WILD_RESIDUAL = 5.0  # standard deviations


def review_data(inputs: Inputs, report: Report) -> Model:
    review_stock(inputs.stock, layout.STOCK, inputs.entered, report)  # before the model, which may refuse the stock
    model, tables = Model(inputs.stock, inputs.settings), inputs.entered.tables
    closed = model.closed[:, None]
    fished = np.arange(len(inputs.shape.ages)) >= model.fished.start
    count_left_out("Catch", tables[layout.STOCK.catch], fished, True, report, closed | inputs.stock.pooled)
    remedy = f"lower {layout.FIRST_FISHED_AGE.name}"
    warn_of_unused_ages("The catch", tables[layout.STOCK.catch], fished, inputs.shape.known_ages(), remedy, report)
    count_left_out("Landings", tables[layout.STOCK.landings], np.array([True]), True, report, closed)
    for number, (name, index) in enumerate(inputs.entered.indices.items()):
        used = np.bincount(model.series.age[model.series.survey == number], minlength=len(index.headings)) > 0
        count_left_out(f"Survey {name}", index, used, False, report)
        if name in inputs.shape.surveys:
            remedy = f"widen its ages in {layout.SURVEYS.name} and any {layout.SURVEY_AGES.name}, and Rebuild"
            warn_of_unused_ages(f"Survey {name}", index, used, inputs.shape.known_ages(name), remedy, report)
    for label in inputs.hold:
        if not model.used[model.parameters.labels.index(label)]:
            report.warn(
                f"{label} is not in use, so holding it has no effect.", inputs.parameters.place((label,), "hold")
            )
    return model


def review_plus_groups(inputs: Inputs, fit: Fit, report: Report) -> None:
    table, shape = layout.STOCK.survey_plus_age, inputs.shape
    for name, age, _ in unset_plus_groups(fit):
        index = inputs.entered.indices[name]
        report.warn(
            f"Age {age} of survey {name} looks like a plus group: it is large for one age, and fits better as {age}+. "
            f"If it includes the older fish, enter {age} in {table.name}"
            f"{'' if table in inputs.entered.tables else ', which Rebuild adds'}.",
            index.place(int(np.argmax(index.values[:, shape.ages.index(age)] > 0)), shape.ages.index(age)),
        )


def review_residuals(inputs: Inputs, fit: Fit, report: Report) -> None:
    """Name the observations that the fit misses by far more than it misses the rest."""
    model = fit.model
    residuals = model.residuals(model.run(fit.parameters[:, None]), model.observed)[:, 0]
    typical = 1.48 * median(np.abs(residuals[model.weight[:, 0] > 0])[:, None])[0]  # a robust standard deviation
    catch, survey, _ = model.split(np.abs(residuals) / max(1.0, typical))
    indices = list(inputs.entered.indices.values())
    wild = [
        (catch[age, year], inputs.entered.tables[layout.STOCK.catch], year, model.fished.start + age)
        for age, year in np.argwhere(catch > WILD_RESIDUAL)
    ] + [
        (survey[series, year], indices[model.series.survey[series]], year, model.series.age[series])
        for series, year in np.argwhere(survey > WILD_RESIDUAL)
    ]
    for size, table, row, column in sorted(wild, key=lambda one: -one[0])[:5]:
        text = f"The fit misses this observation by {size:.1f} standard deviations: {observation(table, row, column)}."
        report.warn(f"{text} Is it right?", table.place(row, column))
