"""Random stocks of any shape, and STAM in plain loops to check the arrays against."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from xlfish.methods.stam import Settings, Stock, Survey
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.simulate import observe


def random_stock(seed, noise=1.0):
    """Two surveys, gaps, zeros and M by year and age; the rest varies. Returns stock, settings and truth."""
    random = np.random.RandomState(seed)
    catch_years, count = random.randint(10, 22), random.randint(5, 10)
    years, ages = 1990 + np.arange(catch_years + seed % 2), random.randint(0, 3) + np.arange(count)
    shape = (len(years), count)

    def seen(rows, columns):
        return np.where(columns & (random.rand(rows, count) > 0.06), 1.0, np.nan)

    late = seen(len(years), ages > ages[0])
    late[:3] = np.nan
    weight = np.linspace(0.2, 6, count) * random.uniform(0.9, 1.1, shape)
    stock = Stock(
        years,
        ages,
        seen(catch_years, ages >= ages[int(seed % 3 == 0)]),
        np.where(np.arange(catch_years) == 2, np.nan, 1.0),
        weight,
        0.9 * weight,
        np.ones(shape) * np.linspace(0, 1, count),
        random.uniform(0.1, 0.4, shape),
        (
            Survey("Q1", seen(len(years), ages < ages[-1]), (ages[0], ages[-2]), 0.1),
            Survey("Q3 *", late, (ages[1], ages[-1]), 0.7),
        ),
        noise * random.uniform(0.1, 0.3, count),
        noise * random.uniform(0.15, 0.35, count),
    )
    settings = Settings(
        plus_group=seed % 4 < 2,
        power_ages=(ages[0], ages[1]) if seed % 5 < 2 else None,
        fbar_ages=(ages[2], ages[-2]),
        biomass_age=ages[1],
        catch_factor=1.0 + seed % 2,
        yield_weight=1000 / noise**2,
    )
    model = Model(stock, settings)
    at, truth = model.parameters, np.ones(len(model.parameters))
    truth[at.recruits] = 11 + 0.6 * random.randn(len(years))
    truth[at.first_year] = 11 - 0.6 * np.arange(1, count) + 0.3 * random.randn(count - 1)
    truth[model.beta_at[model.series.power]] = 1.2
    truth[at.ln_alpha] = -7 * truth[at.beta]
    truth[at.ln_f] = -0.6 + 0.3 * random.randn(catch_years)
    truth[at.selectivity] = ages[1] + 0.4, ages[1] + 2.1
    stock = observe(model, truth, random)
    catch = stock.catch.copy()
    catch[4, -2] = 0
    return replace(stock, catch=catch), settings, truth


def elaborate_stock(seed, noise=1.0):
    """The same with selectivity in periods, weighted surveys, indices of biomass and SSB, and spawning in the year."""
    stock, settings, plain = random_stock(seed, noise)
    by_label = dict(zip(Model(stock, settings).parameters.labels, plain, strict=True))
    random, ages, ones = np.random.RandomState(seed), stock.ages, np.ones((len(stock.years), 1))
    surveys = (
        replace(stock.surveys[0], weight=0.5),
        stock.surveys[1],
        Survey("Eggs", ones, (ages[0], ages[-1]), 0.3, 2.0, "ssb", 0.2 * noise),
        Survey(
            "Trawl",
            np.where(stock.years[:, None] > 1992, ones, np.nan),
            (ages[1], ages[-2]),
            0.6,
            1.0,
            "biomass",
            0.3 * noise,
        ),
    )
    f_before, m_before = random.uniform(0.1, 0.5, (2, *stock.maturity.shape))
    stock = replace(stock, surveys=surveys, f_before_spawning=f_before, m_before_spawning=m_before)
    settings = replace(
        settings, selectivity=("free", "logistic")[seed // 2 % 2], period_starts=(1995,) * (seed % 3 > 0)
    )
    model = Model(stock, settings)
    truth = np.array([by_label.get(label, label.startswith("beta") or -7) for label in model.parameters.labels], float)
    curve = model.selectivity.like(ages[1] + 0.4, ages[1] + 2.1)
    truth[model.parameters.selectivity] = curve + 0.2 * random.randn(len(curve)) * model.selectivity.used
    return observe(model, truth, random), settings, truth


def irregular_stock(seed, noise=1.0):
    """The same with closed years, years whose catch ends in a younger plus group, and a survey that does."""
    stock, settings, truth = (random_stock, elaborate_stock)[seed // 3 % 2](seed, noise)
    catch, landings, plus_age = stock.catch.copy(), stock.landings.copy(), np.full(len(stock.catch), np.nan)
    closed = ([0, 6], [7, 8], [-2, -1])[seed % 3]
    catch[closed], landings[closed] = 0, 0
    for years, column in ((slice(1, 4), -3), (slice(4, 6), -2)):
        plus_age[years], catch[years, column + 1 :] = stock.ages[column], np.nan
    first, *others = stock.surveys
    surveys = (replace(first, plus_age=int(first.ages[1])), *others)
    stock = replace(stock, catch=catch, landings=landings, surveys=surveys, catch_plus_age=plus_age)
    return observe(Model(stock, settings), truth, np.random.RandomState(seed)), settings, truth


def plain_selectivity(stock, settings, named, year, age):
    starts = [start for start in (stock.years[0], *settings.period_starts) if start <= year]
    period = f" from {starts[-1]}" if settings.period_starts else ""
    if settings.selectivity == "free":
        return math.exp(named[f"ln S{period} age {age}"]) if age < stock.ages[-2] else 1
    a50, a95 = named[f"a50{period}"], named[f"a95{period}"]
    return 1 / (1 + math.exp(-math.log(19) * (age - a50) / (a95 - a50)))


def plain_objective(stock, settings, named):
    """SSR_T as SOURCES.md writes it, from parameters by label."""
    years, ages = stock.years.tolist(), stock.ages.tolist()
    first_fished = min(a for j, a in enumerate(ages) if np.any(stock.catch[:, j] > 0))
    numbers, total, catch_sum, survey_sum, yield_sum = {}, {}, 0, 0, 0
    for i, year in enumerate(years):
        landed, caught, at_survey = 0, {}, {}
        last = min(i, len(stock.catch) - 1)
        is_open = stock.landings[last] != 0
        for j, age in enumerate(ages):
            selected = plain_selectivity(stock, settings, named, year, age)
            f = selected * math.exp(named.get(f"ln F {year}", named.get(f"ln F {year - 1}"))) * (age >= first_fished)
            f *= is_open
            z = total[i, j] = f + stock.natural_mortality[i, j]
            if i == 0 or j == 0:
                numbers[i, j] = math.exp(named[f"ln N {year} age {age}"])
            else:
                numbers[i, j] = numbers[i - 1, j - 1] * math.exp(-total[i - 1, j - 1])
                if settings.plus_group and age == ages[-1]:
                    numbers[i, j] += numbers[i - 1, j] * math.exp(-total[i - 1, j])
            caught[age] = f / z * numbers[i, j] * (1 - math.exp(-z))
            landed += caught[age] * stock.catch_weight[i, j]
            for survey in stock.surveys:
                at_survey[survey.name, age] = numbers[i, j] * math.exp(-survey.time * z)
        for j, age in enumerate(ages):
            if i < len(stock.catch) and stock.catch[i, j] > 0:
                is_plus = stock.catch_plus_age is not None and stock.catch_plus_age[i] == age
                catch = sum(caught[one] for one in (ages[j:] if is_plus else [age]))
                catch_sum += math.log(stock.catch[i, j] / catch) ** 2 / (2 * stock.sigma[j] ** 2)
            for survey in stock.surveys:
                if survey.is_by_age and survey.index[i, j] > 0:
                    is_power = settings.power_ages and settings.power_ages[0] <= age <= settings.power_ages[1]
                    beta = named[f"beta {survey.name} age {age}"] if is_power else 1
                    seen = sum(at_survey[survey.name, one] for one in (ages[j:] if survey.plus_age == age else [age]))
                    shared = min(age, max(settings.catchability_age or age, survey.ages[0]))
                    predicted = math.exp(named[f"ln alpha {survey.name} age {shared}"]) * seen**beta
                    survey_sum += (
                        survey.weight * math.log(survey.index[i, j] / predicted) ** 2 / (2 * stock.rho[j] ** 2)
                    )
        for survey in stock.surveys:
            if not survey.is_by_age and survey.index[i, 0] > 0:
                seen = sum(
                    numbers[i, j]
                    * math.exp(-survey.time * total[i, j])
                    * stock.stock_weight[i, j]
                    * (stock.maturity[i, j] if survey.measures == "ssb" else 1)
                    for j, age in enumerate(ages)
                    if survey.ages[0] <= age <= survey.ages[1]
                )
                residual = math.log(survey.index[i, 0] / seen) - named[f"ln alpha {survey.name}"]
                survey_sum += survey.weight * residual**2 / (2 * survey.rho**2)
        if i < len(stock.catch) and stock.landings[i] > 0:
            yield_sum += math.log(stock.landings[i] / landed) ** 2 / 2
    return settings.catch_factor * catch_sum + settings.survey_factor * survey_sum + settings.yield_weight * yield_sum


def write_tidy(stock, settings, folder):
    """The stock as a folder for `--from`."""
    folder.mkdir()
    keys = pd.MultiIndex.from_product([stock.years, stock.ages], names=["year", "age"])
    catch = np.vstack([stock.catch, np.full((len(stock.years) - len(stock.catch), len(stock.ages)), np.nan)])
    tables = {name: getattr(stock, name) for name in ("catch_weight", "stock_weight", "maturity")}
    tables |= {"catch": catch, "m": stock.natural_mortality}
    for name in ("f_before_spawning", "m_before_spawning"):
        tables[name] = np.broadcast_to(getattr(stock, name), stock.maturity.shape)
    pd.DataFrame({name: table.ravel() for name, table in tables.items()}, keys).to_csv(folder / "at_age.csv")
    for name, is_by_age, rows in (("survey", True, keys), ("biomass_index", False, pd.Index(stock.years, name="year"))):
        surveys = [survey for survey in stock.surveys if survey.is_by_age == is_by_age]
        if indices := {survey.name: pd.DataFrame({"index": survey.index.ravel()}, rows) for survey in surveys}:
            pd.concat(indices, names=["survey"]).to_csv(folder / f"{name}.csv")
    values = {
        "stam_plus_group": "yes" if settings.plus_group else "no",
        "stam_power_ages": ",".join(map(str, settings.power_ages or ())),
        "stam_fbar_ages": ",".join(map(str, settings.fbar_ages)),
        "stam_biomass_age": settings.biomass_age,
        "stam_catch_factor": settings.catch_factor,
        "stam_catchability_age": settings.catchability_age,
        "stam_selectivity": settings.selectivity,
        "stam_periods": ",".join(map(str, settings.period_starts)),
    }
    for name, columns in {
        "landings": {"year": stock.years[: len(stock.catch)], "landings": stock.landings},
        "weighting": {"age": stock.ages, "sigma": stock.sigma, "rho": stock.rho},
        "surveys": [
            {
                "survey": s.name,
                "time": s.time,
                "first_age": s.ages[0],
                "last_age": s.ages[1],
                "weight": s.weight,
                "measures": s.measures,
                "rho": s.rho,
                "plus_age": s.plus_age,
            }
            for s in stock.surveys
        ],
        "settings": {"name": list(values), "value": list(values.values())},
    }.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    if stock.catch_plus_age is not None:
        plus_ages = {"year": stock.years[: len(stock.catch)], "plus_age": stock.catch_plus_age}
        pd.DataFrame(plus_ages).to_csv(folder / "plus.csv", index=False)
    return folder
