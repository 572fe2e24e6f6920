"""Count what the state-space model leaves out, and warn of the observations that it misses most."""

from collections.abc import Mapping

import numpy as np

from xlfish.kit.running.fixed_tables import Numbers
from xlfish.methods import Floats
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import Report, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.idle import review_idle
from xlfish.sheets.statespace.inputs.reading import Inputs
from xlfish.sheets.stock.review import count_left_out, observation, review_stock, warn_of_unused_ages

WILD_RESIDUAL = 5.0  # standard deviations


def _entered(inputs: Inputs) -> dict[str, Numbers]:
    return {CATCH: inputs.entered.tables[layout.STOCK.catch], **inputs.entered.indices}


def review_data(inputs: Inputs, report: Report) -> Model:
    stock, settings, place = inputs.stock, inputs.settings, inputs.entered.reader.place
    # This comes before the model, which may refuse the stock.
    review_stock(stock, layout.STOCK, inputs.entered, report, fits_landings=False)
    model, tables = Model(stock, settings), _entered(inputs)
    catch, *surveys = model.fleets
    void = model.states.closed[: len(stock.catch), None] | stock.pooled
    count_left_out("Catch", tables[CATCH], catch.ages, True, report, void)
    remedy = f"give that age an F state in {layout.LABELS.name}"
    warn_of_unused_ages("The catch", tables[CATCH], catch.ages, inputs.shape.known_ages(), remedy, report)
    for fleet in surveys:
        used = fleet.ages if fleet.is_by_age else np.array([True])
        count_left_out(f"Survey {fleet.name}", tables[fleet.name], used, False, report)
        if fleet.is_by_age:
            known = inputs.shape.known_ages(fleet.name)
            remedy = f"widen its ages in {layout.SURVEYS.name}, and Rebuild"
            warn_of_unused_ages(f"Survey {fleet.name}", tables[fleet.name], used, known, remedy, report)
    review_idle(inputs, model, report)
    if bare := [name for name in settings.weights_as_variances if name not in settings.weights]:
        report.warn(
            f"The weights of {listing(bare)} are said to be variances, but {layout.WEIGHTS.name} has none. Until they "
            "are entered the variances are estimated, which is another model.",
            place(layout.FLEETS),
        )
    if idle := [year for year in settings.recruitment_breaks if year not in inputs.shape.years[1:-1]]:
        report.warn(
            f"A break after {listing(idle)} divides none of the years, so it has no effect.", place(layout.BREAKS)
        )
    return model


def review_residuals(inputs: Inputs, ahead: Mapping[str, Floats], report: Report) -> None:
    tables = _entered(inputs)
    wild = [
        (abs(residuals[year, age]), tables[fleet], year, age)
        for fleet, residuals in ahead.items()
        for year, age in np.argwhere(np.abs(residuals) > WILD_RESIDUAL)
    ]
    for size, table, row, column in sorted(wild, key=lambda one: -one[0])[:5]:
        report.warn(
            f"This observation is {size:.1f} standard deviations from what those before it predict: "
            f"{observation(table, row, column)}. Is it right?",
            table.place(row, column),
        )
