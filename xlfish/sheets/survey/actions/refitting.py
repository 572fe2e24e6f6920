"""The bootstrap, the retrospective and the comparison of models. Each starts with a fit, and writes it too."""

import numpy as np

from xlfish.book.ranges import MOST_CELLS
from xlfish.cells import MOST_ROWS, Cell
from xlfish.kit.running.rows import side_by_side, tidy
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods import survey
from xlfish.methods.survey.judging.choice import FEWEST_YEARS_LEFT
from xlfish.methods.verdict import Check
from xlfish.report import XlfishError, count
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.actions.fitting import compute, write
from xlfish.sheets.survey.inputs import reading
from xlfish.sheets.survey.results.plots import write_by_year
from xlfish.sheets.survey.results.tables import write_by_age

MOST_FAILED = 0.05  # of the replicates


def bootstrap(workspace: Workspace) -> Outcome:
    found = compute(workspace, reading.read(workspace))
    index, replicates, seed = (
        found.index,
        workspace.reader.whole(layout.REPLICATES) or 0,
        workspace.reader.whole(layout.SEED) or 0,
    )
    years, ages = index.years, np.array(found.inputs.ages)
    if replicates > (room := (min(MOST_ROWS, MOST_CELLS // (len(ages) + 2)) - 100) // len(years)):
        raise XlfishError(
            f"A sheet has room for {room:,} replicates of this index.", workspace.reader.place(layout.REPLICATES)
        )
    result = survey.bootstrap(found.catches, found.at_age, index, replicates, seed, workspace.progress)

    axes = (index.areas, years, ages)
    workspace.replace(layout.BOOTSTRAP, tidy(axes, index.index, result.se_log, result.lower, result.upper))
    first, second = np.triu_indices(len(ages), 1)
    pairs = result.correlation[:, :, first, second]
    others = np.broadcast_to(ages[second], pairs.shape)
    workspace.replace(layout.CORRELATIONS, tidy((index.areas, years, ages[first]), others, pairs))
    drawn = np.moveaxis(result.index[result.converged, 0], -1, 0)
    write_by_age(
        workspace, layout.DRAWS, tidy((np.flatnonzero(result.converged) + 1, years), *drawn), found.inputs.ages
    )
    limits = {"index": index.index[0], "lower": result.lower[0], "upper": result.upper[0]}
    write_by_year(workspace, layout.BOOTSTRAP_PLOT, index, limits)

    passed = result.failed <= MOST_FAILED * replicates
    finding = f"{replicates - result.failed:,} of {replicates:,} replicates converged, with seed {seed}."
    finding += "" if passed else " The intervals leave out the rest, and may be too narrow. Simplify the model."
    ending = layout.RESAMPLED, Check("Bootstrap", passed, finding)
    return write(workspace, found, ending, seed)


def retro(workspace: Workspace) -> Outcome:
    found = compute(workspace, reading.read(workspace))
    index, peels = found.index, workspace.reader.whole(layout.PEELS) or 0
    years, ages = index.years, np.array(found.inputs.ages)
    if peels > len(years) - FEWEST_YEARS_LEFT:
        text = f"{count(peels, 'peel')} of {count(len(years), 'year')} would leave under {FEWEST_YEARS_LEFT}."
        raise XlfishError(f"{text} Ask for fewer, or add years.", workspace.reader.place(layout.PEELS))
    result = survey.retrospective(index, peels, workspace.progress)

    rows: list[list[Cell]] = []
    for last, peeled in zip(result.last_years.tolist(), result.index, strict=True):
        rows += tidy(([last], years[years <= last], ages), peeled[years <= last])
    workspace.replace(layout.RETRO, rows)
    workspace.replace(layout.RHO, side_by_side(ages, result.mohn_rho))
    peeled_by_name = {f"peel {peel}": values for peel, values in enumerate(result.index, 1)}
    write_by_year(workspace, layout.RETRO_PLOT, index, {"index": index.index[0], **peeled_by_name})

    rho = ", ".join("none" if np.isnan(value) else f"{value:.2f}" for value in result.mohn_rho)
    finding = f"Mohn's rho{' by age' if found.inputs.settings.by_age else ''}, over {count(peels, 'peel')}: {rho}."
    finding += "" if result.converged else " A peel did not converge. Ask for fewer, or simplify the model."
    ending = layout.PEELED, Check("Retrospective", result.converged, finding)
    return write(workspace, found, ending)


def compare(workspace: Workspace) -> Outcome:
    found = compute(workspace, reading.read(workspace))
    result = survey.compare_models(found.index, progress=workspace.progress)
    above = result.aic - np.fmin.reduce(result.aic, axis=0)
    ages, rows = np.array(found.inputs.ages), list[list[Cell]]()
    for at, one in enumerate(result.indices):
        settings, failed = one.model.settings, ", ".join(check.name for check in one.checks if not check.passed)
        scores = side_by_side(ages, one.degrees_of_freedom, one.aic, one.bic, above[at], result.consistency[at])
        rows += (
            [settings.model, settings.family, *row, failed, power]
            for row, power in zip(scores, one.power.tolist(), strict=True)
        )
    workspace.replace(layout.COMPARISON, rows)

    ranked = result.ranked
    scored = ~np.isnan(ranked.aic).any(axis=0)
    converged = all(part.converged for one in ranked.indices for delta in one.deltas for part in delta.parts.values())
    finding = "No age has an AIC in every model. Add hauls, or pool the ages."
    if scored.any():
        aic, bic = (ranked.names[scores[:, scored].sum(axis=1).argmin()] for scores in (ranked.aic, ranked.bic))
        summed = f"Summed over {count(int(scored.sum()), 'age')}, " if found.inputs.settings.by_age else ""
        finding = f"{summed}AIC is lowest for {aic}, and BIC for {bic}."
        finding += "" if ranked.names == result.names else " A Tweedie whose power is at its limit is not ranked."
        finding += "" if converged else " A model did not converge. Do not rely on its scores."
    ending = layout.COMPARED, Check("Comparison", bool(scored.any()) and converged, finding)
    return write(workspace, found, ending)
