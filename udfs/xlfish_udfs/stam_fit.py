"""A whole STAM fit, and its bootstrap, from ranges laid out as in the STAM workbook."""

import numpy as np

from xlfish.cells import Cell, Grid
from xlfish.kinds import AGE, AGE_KEY, AMOUNT, POSITIVE, YEAR, Choice, Field, Kind, Number
from xlfish.methods import stam
from xlfish.methods.stam import bootstrapping
from xlfish.methods.stam.selectivity import FORMS
from xlfish.report import XlfishError, listing
from xlfish_udfs import stock
from xlfish_udfs.arguments import by_year_and_age, named_values, number, single, table
from xlfish_udfs.registry import NoAnswer, Result, function
from xlfish_udfs.surveys import details_of, plus_heading

OUTPUTS = Choice(("summary", "parameters", "numbers", "f", "verdict"))
MOST_REPLICATES = 10_000  # Excel waits for a function, and cannot cancel it
SETTINGS: dict[str, Kind] = {
    **stock.SETTINGS,
    **dict.fromkeys(("first_fished_age", "survey_ages", "power_ages", "catchability_age", "flat_age"), AGE),
    **dict.fromkeys(("catch_factor", "survey_factor", "yield_weight"), AMOUNT),
    "selectivity": Choice(FORMS),
    "periods": YEAR,
}
HELPS = stock.helps("stam") | {
    "weighting": "A table headed age, sigma, rho, like stam_age_weighting.",
    "settings": "Rows of a name and its values, such as power_ages, 1, 7. The names are the workbook's, "
    "with or without stam_. Default: all ages, no power model, and a plus group only if headed like 10+.",
}


def _fit(given: stock.Ranges, weighting: Grid, settings: Grid | None) -> stam.Fit:
    chosen = named_values(settings, SETTINGS, "stam", lists=["periods"])
    oldest = by_year_and_age(given.catch, Field("catch", AMOUNT))[1][-1]
    chosen.setdefault("plus_group", plus_heading(given.catch) == oldest)
    chosen["period_starts"] = tuple(sorted(set(chosen.pop("periods", ()))))
    data = stock.read_stock(given, details_of(given.surveys), chosen["plus_group"])
    if lacking := [one.name for one in data.surveys if one.weight and not one.is_by_age and np.isnan(one.rho)]:
        raise XlfishError(f"Survey {lacking[0]} needs its rho. Give it in surveys.")
    spreads = table(weighting, [AGE_KEY], [Field("sigma", POSITIVE), Field("rho", POSITIVE)]).values
    sigma, rho = (
        np.array([spreads.get((age,), {}).get(name) for age in data.ages.tolist()], float) for name in ("sigma", "rho")
    )
    return stam.fit(stam.Stock(**vars(data), sigma=sigma, rho=rho), stam.Settings(**chosen))


def _years_without_catch(data: stam.Stock) -> list[list[Cell]]:
    years = data.years[: len(data.catch)]
    unknown = ~((data.catch > 0).any(axis=1) | (data.landings > 0) | data.closed)
    return [
        [name, int(where.sum()), text.format(listing(years[where].tolist()))]
        for name, where, text in (
            ("Closed years", data.closed, "The zeros of {} are taken for a closed fishery, so F is 0."),
            ("Years with no catch data", unknown, "F in {} rests on no catch data."),
        )
        if where.any()
    ]


@function(**HELPS, result=f"What to return: {OUTPUTS}. Default: summary.")
def xf_stam_fit(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid, weighting: Grid,
    landings: Grid | None = None, surveys: Grid | None = None, settings: Grid | None = None, result: Grid | None = None,
    catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None, biomass_index: Grid | None = None,
    f_before_spawning: Grid | None = None, m_before_spawning: Grid | None = None,
) -> Result:  # fmt: skip
    """Fits STAM and spills a table of results; read the verdict too. A fit that does not converge gives #NUM!."""
    output = single(result, OUTPUTS, "summary")
    given = stock.Ranges(
        catch, survey, catch_weight, stock_weight, maturity, m, landings, surveys, catch_plus_age, survey_plus_age,
        biomass_index, f_before_spawning, m_before_spawning,
    )  # fmt: skip
    fit = _fit(given, weighting, settings)
    data = fit.model.stock
    if output == "verdict":
        used = f"Used; {np.count_nonzero(~fit.model.present):,} missing or zero values were left out."
        return [
            *stock.verdict_rows(fit.checks),
            ["SSR_T", fit.objective, "The objective."],
            ["Observations", int(fit.model.present.sum()), used],
            *_years_without_catch(data),
        ]
    if not fit.converged:
        raise NoAnswer(" ".join(check.finding for check in fit.checks if not check.passed))
    if output == "parameters":
        return [["parameter", "value", "se"], *zip(fit.labels, fit.parameters, fit.standard_errors, strict=True)]
    if output == "summary":
        return stock.summary_rows(data, fit.summary)
    return stock.at_age_rows(data, fit.numbers if output == "numbers" else fit.fishing_mortality)


@function(
    **HELPS,
    replicates=f"How many replicates, at most {MOST_REPLICATES:,}. Default: 1,000.",
    random_seed=f"The same seed gives the same result. Default: {bootstrapping.DEFAULT_SEED}.",
    convention="recommended or paper. Default: recommended.",
)
def xf_stam_bootstrap(
    catch: Grid, survey: Grid, catch_weight: Grid, stock_weight: Grid, maturity: Grid, m: Grid, weighting: Grid,
    landings: Grid | None = None, surveys: Grid | None = None, settings: Grid | None = None,
    replicates: Grid | None = None, random_seed: Grid | None = None, convention: Grid | None = None,
    catch_plus_age: Grid | None = None, survey_plus_age: Grid | None = None, biomass_index: Grid | None = None,
    f_before_spawning: Grid | None = None, m_before_spawning: Grid | None = None,
) -> Result:  # fmt: skip
    """Fits and bootstraps STAM, and spills a table like stam_intervals with the count of failed replicates."""
    draws = int(number(replicates, Number(bootstrapping.FEWEST_REPLICATES, MOST_REPLICATES, whole=True), 1000))
    seed = int(number(random_seed, Number(0, 2**31 - 2, whole=True), bootstrapping.DEFAULT_SEED))
    method = str(single(convention, Choice(bootstrapping.CONVENTIONS), "recommended"))
    given = stock.Ranges(
        catch, survey, catch_weight, stock_weight, maturity, m, landings, surveys, catch_plus_age, survey_plus_age,
        biomass_index, f_before_spawning, m_before_spawning,
    )  # fmt: skip
    fit = _fit(given, weighting, settings)
    found = stam.bootstrap(fit, draws, seed, method)
    headings, *rows = stock.interval_rows(fit.model.stock, fit.summary, found.intervals)
    return [[*headings, "failed"], *([*row, found.failed] for row in rows)]
