"""A whole state-space fit, and its retrospective, from ranges laid out as in the state-space workbook."""

from collections.abc import Sequence
from dataclasses import replace

from xlfish.cells import Grid
from xlfish.formats.records import Key
from xlfish.kinds import YEAR, YEAR_KEY, Choice, Field, Kind, Number, Text, texts
from xlfish.methods import statespace
from xlfish.methods.statespace.diagnostics import COMPARED, CONVENTIONS, Refit
from xlfish.methods.statespace.labels import with_labels
from xlfish.methods.statespace.settings import F_CORRELATIONS, INDEX_MEASURES, RECRUITMENTS, Labels
from xlfish.report import XlfishError
from xlfish_udfs import stock
from xlfish_udfs.arguments import named_values, number, single, table
from xlfish_udfs.registry import NoAnswer, Result, Table, function
from xlfish_udfs.surveys import details_of

OUTPUTS = Choice(("summary", "intervals", "numbers", "f", "selectivity", "parameters", "objective", "aic", "verdict"))
MOST_PEELS = 10
SETTINGS: dict[str, Kind] = {
    **stock.SETTINGS,
    "f_correlation": Choice(F_CORRELATIONS),
    "recruitment_process": Choice(RECRUITMENTS),
    "recruitment_breaks": YEAR,
    "closed_years": Choice(("no fishing", "missing")),
}
HELPS = stock.helps("statespace") | {
    "surveys": "A table headed survey, time, like statespace_surveys. Default: 1 January.",
    "settings": "Rows of a name and its values, such as fbar_ages, 2, 4. The names are the workbook's, with or without "
    "statespace_. Default: SAM's, which has a plus group; and mean F over all ages.",
    "labels": "A table like statespace_labels, in which equal labels share a parameter. A row that is left out, or "
    "blank, has SAM's default.",
    "landings": "A table headed year, landings. It serves only to tell a closed year.",
    "catch_scaling": "A table like statespace_catch_scaling: catches with a label get an estimated multiplier.",
    "held": "A table headed parameter, held_at, like statespace_held: parameters to keep at a value.",
}


def _labels(grid: Grid | None, keys: Sequence[Field], ages: list[int]) -> dict[Key, Labels]:
    if grid is None:
        return {}
    records = table(grid, keys, by_age=Field("label", Text()))
    if records.ages != ages:
        raise XlfishError(f"This must have the catch's ages, {ages[0]} to {ages[-1]}.", grid.source)
    return {key: [str(row[age] or "") for age in ages] for key, row in records.values.items()}


def _held(grid: Grid | None) -> dict[str, float]:
    if grid is None:
        return {}
    rows = table(grid, texts("parameter"), [Field("held_at")], may_be_empty=True).values
    return {str(label): float("nan" if row["held_at"] is None else row["held_at"]) for (label,), row in rows.items()}


def _fit(
    given: stock.Ranges, settings: Grid | None, labels: Grid | None, catch_scaling: Grid | None, held: Grid | None
) -> statespace.Fit:
    chosen = named_values(settings, SETTINGS, "statespace", lists=["recruitment_breaks"])
    chosen["recruitment"] = chosen.pop("recruitment_process", RECRUITMENTS[0])
    model = statespace.Settings(closed_as_missing=chosen.pop("closed_years", "") == "missing", **chosen)
    details = details_of(given.surveys, ("numbers", *INDEX_MEASURES))
    data = stock.read_stock(given, details, model.plus_group)
    ages, totals = data.ages.tolist(), [one for one in data.surveys if not one.is_by_age]
    shared = _labels(labels, texts("parameter", "fleet"), ages)
    model = replace(
        with_labels(model, {(str(kind), str(fleet)): row for (kind, fleet), row in shared.items()}),
        catch_scaling={int(year): row for (year,), row in _labels(catch_scaling, [YEAR_KEY], ages).items() if any(row)},
        index_measures={one.name: str(details.get(one.name, {}).get("measures", one.measures)) for one in totals},
    )
    return statespace.fit(data, model, _held(held))


def _require_converged(fit: statespace.Fit) -> None:
    if not fit.converged:
        raise NoAnswer(" ".join(check.finding for check in fit.checks if not check.passed))


@function(**HELPS, result=f"What to return: {OUTPUTS}. Default: summary.")
def xf_statespace_fit(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid,
    surveys: Grid | None = None, settings: Grid | None = None, labels: Grid | None = None, result: Grid | None = None,
    landings: Grid | None = None, catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None,
    biomass_index: Grid | None = None, f_before_spawning: Grid | None = None, m_before_spawning: Grid | None = None,
    catch_scaling: Grid | None = None, held: Grid | None = None,
) -> Result:  # fmt: skip
    """Fits the state-space model, as SAM does, and spills a table of results; read the verdict too. A fit that does
    not converge gives #NUM!."""
    output = single(result, OUTPUTS, "summary")
    given = stock.Ranges(
        catch, survey, catch_weight, stock_weight, maturity, m, landings, surveys, catch_plus_age, survey_plus_age,
        biomass_index, f_before_spawning, m_before_spawning,
    )  # fmt: skip
    fit = _fit(given, settings, labels, catch_scaling, held)
    if output == "verdict":
        return stock.verdict_rows(fit.checks)
    _require_converged(fit)
    summary = {name: values for name, values in fit.summary.items() if name != "tsb"}
    match output:
        case "objective" | "aic":
            return float(fit.aic if output == "aic" else fit.objective)
        case "summary":
            return stock.summary_rows(fit.stock, summary)
        case "intervals":
            return stock.interval_rows(fit.stock, summary, fit.intervals)
        case "parameters":
            columns = (fit.labels, fit.parameters, fit.standard_errors, fit.natural)
            return [["parameter", "value", "se", "plain"], *zip(*columns, strict=True)]
    tables = {"numbers": fit.numbers, "f": fit.fishing_mortality, "selectivity": fit.selectivity}
    return stock.at_age_rows(fit.stock, tables[str(output)])


@function(
    **HELPS,
    peels=f"How many last years to drop, one at a time; at most {MOST_PEELS}. Default: 5.",
    convention="recommended drops calendar years; paper drops each fleet's own last years, as SAM does. Default: "
    "recommended.",
)
def xf_statespace_retro(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid,
    surveys: Grid | None = None, settings: Grid | None = None, labels: Grid | None = None, peels: Grid | None = None,
    convention: Grid | None = None,
    landings: Grid | None = None, catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None,
    biomass_index: Grid | None = None, f_before_spawning: Grid | None = None, m_before_spawning: Grid | None = None,
    catch_scaling: Grid | None = None, held: Grid | None = None,
) -> Result:  # fmt: skip
    """Refits the state-space model without its last years, and spills Mohn's rho with the count of failed peels."""
    years = int(number(peels, Number(1, MOST_PEELS, whole=True), 5))
    peeling = str(single(convention, Choice(CONVENTIONS), "recommended"))
    given = stock.Ranges(
        catch, survey, catch_weight, stock_weight, maturity, m, landings, surveys, catch_plus_age, survey_plus_age,
        biomass_index, f_before_spawning, m_before_spawning,
    )  # fmt: skip
    _require_converged(fit := _fit(given, settings, labels, catch_scaling, held))
    found = statespace.retrospective(fit, years, peeling)
    failed = sum(not isinstance(one, Refit) for one in found.peels.values())
    rows: Table = [[name, found.mohn[name], failed] for name in COMPARED]
    return [["quantity", "rho", "failed"], *rows]
