"""Reweight: give the catch and each survey the standard deviations that their residuals show."""

from dataclasses import replace

import numpy as np

from xlfish.cells import Cell
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods.stam import Stock, reweighting
from xlfish.methods.stam.model import Model
from xlfish.report import listing
from xlfish.sheets.stam import layout, results
from xlfish.sheets.stam.actions.fitting import checked, compute

AT_THE_FLOOR = 1.005 * reweighting.LOWEST  # allows for rounding


def reweight(workspace: Workspace) -> Outcome:
    first = compute(workspace, checked(workspace))
    old = first.inputs.stock
    new = _rounded(reweighting.reweight(first.fit, workspace.progress).model.stock, old)
    run = compute(workspace, first.inputs._replace(stock=new), first.fit.parameters)

    ages, spreads = old.ages.tolist(), {"sigma": (old.sigma, new.sigma), "rho": (old.rho, new.rho)}
    rows: list[list[Cell]] = [[name, *row] for name, pair in spreads.items() for row in zip(ages, *pair, strict=True)]
    pairs = list(zip(old.surveys, new.surveys, strict=True))
    rows += [[was.name, None, was.rho, now.rho] for was, now in pairs if not was.is_by_age]
    _warn(
        workspace, run.fit.model, [f"{row[0]} {row[1] or ''}".strip() for row in rows if row[3] == reweighting.LOWEST]
    )
    before, after = _typical(first.fit.model), _typical(run.fit.model)
    if len(by_age := [(was, now) for was, now in pairs if was.is_by_age and was.name in after]) > 1:
        rows += [[was.name, None, before[was.name], after[was.name]] for was, _ in by_age]
        rows += [[f"weight of {was.name}", None, was.weight, now.weight] for was, now in by_age]
    told = "The standard deviations of the catch and the surveys are now those of the residuals."
    if len(after) > 1:
        told += (
            f" The surveys' standard deviations are {listing([f'{sd:.2f} for {name}' for name, sd in after.items()])}."
        )
    finding = (
        f"{told} Biomass in {old.years[-1]} went from {first.fit.summary['biomass'][-1]:,.0f} t to "
        f"{run.fit.summary['biomass'][-1]:,.0f} t. The old values are in the table of Reweight."
    )

    workspace.update(
        layout.AGE_WEIGHTING, {(a,): {"sigma": new.sigma[at], "rho": new.rho[at]} for at, a in enumerate(ages)}
    )
    weights: Contents = {(now.name,): {"weight": now.weight} for was, now in pairs if now.weight != was.weight}
    workspace.update(layout.SURVEYS, weights | {(now.name,): {"rho": now.rho} for _, now in pairs if not now.is_by_age})
    if weights and not workspace.has(layout.SURVEY_SD):
        workspace.report.warn("In this workbook, the residuals on Diagnostics ignore the surveys' weights. Rebuild it.")
    return results.write(
        workspace, run, "reweight", finding, [Finding(layout.REWEIGHT, finding, {layout.SPREADS: rows})]
    )


def _rounded(exact: Stock, old: Stock) -> Stock:
    surveys = tuple(
        replace(
            now, rho=round(now.rho, 4), weight=was.weight if now.weight == was.weight else float(f"{now.weight:.4g}")
        )
        for was, now in zip(old.surveys, exact.surveys, strict=True)
    )
    return replace(old, sigma=exact.sigma.round(4), rho=exact.rho.round(4), surveys=surveys)


def _typical(model: Model) -> dict[str, float]:
    """As Settings has them."""
    return {name: float(np.sqrt(np.mean(by_age**2))) for name, by_age in reweighting.survey_spreads(model).items()}


def _warn(workspace: Workspace, model: Model, floored: list[str]) -> None:
    """`floored` are the values of sigma and rho that are at the floor. A weight may bring a survey there too."""
    if len(spreads := reweighting.survey_spreads(model)) > 1:
        floored += [name for name, by_age in spreads.items() if by_age.min() < AT_THE_FLOOR and name not in floored]
    if floored:
        workspace.report.warn(
            f"Held at the floor of {reweighting.LOWEST}: {listing(floored)}. The fit leans hard on these."
        )
    for name in reweighting.too_short(model):
        workspace.report.warn(f"Survey {name} is too short to show its variance, so it gets the others' lowest weight.")
