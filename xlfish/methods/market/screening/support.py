"""Whether the samples can support the model, and which results would rest on its priors instead."""

import numpy as np

from xlfish.methods import Flags
from xlfish.methods.market.data.domains import Placed
from xlfish.methods.market.data.measures import Measures
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import FACTORS, Locate, Market
from xlfish.methods.market.model.sizes import Sizes
from xlfish.methods.market.model.structure import Model, build, undetermined
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.reach import sizes_aged
from xlfish.methods.market.screening.sizes import screen_sizes
from xlfish.report import Report, count, listing

FEW_BOATS = 10
WIDEST_CLASS = 2.3  # SDs of the classes' middles at age, which is about 3 of the lengths themselves


def supported_model(market: Market, placed: Placed, settings: Settings, report: Report, locate: Locate) -> Model:
    """Raises the report's problems, if there are any."""
    samples, in_samples = market.samples, Findings("samples", report, locate)
    measures = screen_sizes(samples, settings, in_samples)
    complete = ~np.isnan(samples.age + np.fmax(samples.weight, measures.length)) & (measures.count > 0)
    boats = len(np.unique(placed.fish_boat[complete]))
    if boats < 2:
        report.problem(
            f"{'Only one boat' if boats else 'No boat'} has fish with both age and {measures.by}. It takes two or "
            "more to tell how boats differ, and so how uncertain the catch is. Add boats, or use ratio raising.",
            in_samples.place(int(complete.argmax()) if boats else 0, "boat"),
        )
    elif boats < FEW_BOATS:
        report.warn(
            f"With only {boats} boats, the variation between boats rests largely on the prior.",
            in_samples.place(0, "boat"),
        )
    if settings.age_offset == 0:
        in_samples.tell(
            "problem", samples.age == 0, "age", lambda _: "Age 0 has no logarithm. Set the age offset above 0."
        )
    report.raise_problems()

    model = build(market, placed, settings, measures)
    if model.ages.values[0] + model.ages.offset == 0:
        report.problem("The age groups or the error matrix include age 0. Set the age offset above 0.")
    report.raise_problems()
    if settings.age_offset is None and model.ages.offset:
        report.note(
            f"There is an age 0, so {measures.by} is regressed on ln(age + {model.ages.offset:g}) at every age."
        )
    if "area" in settings.factors and not market.neighbours and len(np.unique(model.cells.area)) > 1:
        report.note("No neighbours are given, so each area is taken to be equally like every other.")
    if empty := empty_groups(model, settings):
        report.warn(f"No fish of age {listing(empty)} was sampled, so that number rests on the prior.")
    _tell_unsampled(market, placed, model, settings, Findings("landings", report, locate))
    if model.sizes:
        _tell_sizes(market, placed, model, model.sizes, measures, report)
    return model


def _tell_sizes(market: Market, placed: Placed, model: Model, sizes: Sizes, measures: Measures, report: Report) -> None:
    if not (reached := sizes_aged(model, sizes)).passed:
        report.warn(reached.finding)
    if sizes.relation is None:
        return
    if np.nanmedian(measures.width / measures.length) > WIDEST_CLASS * sizes.spread:
        report.warn(
            f"Classes of {np.nanmax(measures.width):g} cm hold most fish of an age in one, so the spread of length at "
            "age cannot be told. Use finer classes, or ratio raising."
        )
    weighed = placed.boat_cell[placed.fish_boat[~np.isnan(market.samples.weight) & (measures.count > 0)]]
    given = sizes.relation.given
    if given.any() and not given.all():
        text = f"The given weight-length relation serves for {model.landed[given].sum():,.0f} kg of the landings"
        report.note(f"{text}, in years, seasons or gears where no fish has both length and weight.")
    elif not given.any() and (kg := model.landed[undetermined(model.design[:, : model.fixed], weighed)].sum()):
        report.warn(
            f"{kg:,.0f} kg were landed in years, seasons or gears with no weighed fish. Weight at length is taken from "
            "the others there, give or take some 15%. If you know the weight-length relation, give it."
        )


def empty_groups(model: Model, settings: Settings) -> list[str]:
    fish = np.bincount(model.ages.group[model.fish.age], minlength=len(settings.groups))
    return [label for label, number in zip(settings.groups.labels, fish, strict=True) if not number]


def _tell_unsampled(market: Market, placed: Placed, model: Model, settings: Settings, findings: Findings) -> None:
    landings, sized = market.landings, "aged and measured" if model.relation else "weighed"
    landed, unexplained = landings.weight > 0, model.on_prior[placed.landings_cell]
    for factor in FACTORS:
        codes, levels = getattr(landings.cells, factor), getattr(model.cells, factor)
        aged, weighed = levels[model.fish.boat_cell[np.unique(model.fish.boat)]], levels[model.sized_cells]
        sampled = levels[model.fish.boat_cell]
        for level in np.setdiff1d(codes[landed], aged if factor == "area" else weighed):
            rows: Flags = landed & (codes == level)
            what = (
                f"{factor.capitalize()} {level} has {landings.weight[rows].sum():,.0f} kg of landings in "
                f"{count(int(rows.sum()), 'cell')}, but no {sized if level in aged else 'aged'} fish."
            )
            place = findings.place(int(rows.argmax()), factor)
            if factor not in settings.factors:
                findings.report.note(f"{what} With {factor} switched off, it is taken to be like the others.", place)
            elif factor == "area":
                source = "its fish's sizes and " if level in sampled else ""
                findings.report.note(f"{what} Its ages are inferred from {source}the other areas.", place)
            else:
                findings.report.warn(
                    f"{what} Its catch rests on the prior, and so does every total that includes it. "
                    f"Merge it with a similar {factor}, or switch {factor} off.",
                    place,
                )
                unexplained &= ~rows
    findings.tell(
        "warn",
        unexplained,
        "year",
        lambda row: (
            f"The samples cannot separate the year, season and gear effects of {landings.cells.label(row)}, so its "
            "catch rests on the prior. Merge levels, or switch a factor off."
        ),
    )
