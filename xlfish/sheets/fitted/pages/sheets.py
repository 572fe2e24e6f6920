"""The tabs that every model of a stock has, besides those of its advice."""

from xlfish.kit.building.navigation import Sheet

WORKINGS = {
    "Prepared": Sheet("working", "The data as the model uses them."),
    "Refit tables": Sheet("working", "The estimates of every refit by year, and the runs test of each series."),
}
TRUTH = {"Truth": Sheet("working", "The true values behind the simulated data.")}


def shown(settings: str, model: str, diagnostics: str, refits: str) -> dict[str, Sheet]:
    """Each argument is the purpose of that sheet in one model."""
    return {
        "Data": Sheet("input", "Catch, landings, surveys, weights, maturity and natural mortality.", True),
        "Settings": Sheet("input", settings, True),
        "Summary": Sheet("result", "Recruits, biomass, SSB, mean F and yield by year, with their intervals.", True),
        "Compare": Sheet("result", "The revisions since last year, and the other runs that you have kept.", True),
        "Diagnostics": Sheet("result", diagnostics, True),
        "Refits": Sheet("result", refits),
        "Model": Sheet("result", model),
        "Checks": Sheet("guide", "The verdict on the fit, warnings, and what was left out.", True),
    }
