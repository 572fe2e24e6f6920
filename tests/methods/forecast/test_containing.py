"""Columns that were worked out from the response are found from their numbers, and no others are."""

import numpy as np
import pytest

from xlfish.methods.forecast.containing import containing, parts_of


def broods(seed, size):
    random = np.random.default_rng(seed)
    strength = random.lognormal(0, 0.6, size)
    columns = {
        "spawners": np.round(random.lognormal(11, 0.5, size)),
        "fry": np.round(random.lognormal(16, 0.3, size), -3),
    }
    columns |= {f"age{age}": np.round(mean * strength * random.lognormal(0, 0.3, size)) for age, mean in AGES.items()}
    columns["sst"] = np.round(8 + 0.5 * np.log(strength) + random.normal(0, 0.3, size), 1)
    columns["index"] = np.round(columns["age5"] / 9000 * random.lognormal(0, 0.1, size), 2)
    return np.arange(2000.0, 2000 + size).astype(int), columns


def mean_of(values, back, ahead=0):
    return np.array([values[max(0, at - back) : at + ahead + 1].mean() for at in range(len(values))])


def before(values):
    return np.append(np.nan, values[:-1])


def total(c):
    return c["age3"] + c["age4"] + c["age5"] + c["age6"]


AGES = {3: 4000, 4: 60000, 5: 30000, 6: 900}
MADE = {
    "total": total,
    "total to the hundred": lambda c: np.round(total(c), -2),
    "total in thousands": lambda c: np.round(total(c) / 1000, 1),
    "total typed over once": lambda c: total(c) + 5000 * (np.arange(len(c["fry"])) == 3),
    "total with rare ages": lambda c: np.round(total(c) * (1 + 0.015 * (c["spawners"] % 7) / 6)),
    "odd ages": lambda c: c["age3"] + c["age5"],
    "R/S": lambda c: np.round(total(c) / c["spawners"], 2),
    "ln R/S": lambda c: np.round(np.log(total(c) / c["spawners"]), 3),
    "survival": lambda c: np.round(100 * total(c) / c["fry"], 2),
    "share": lambda c: np.round(100 * c["age5"] / total(c), 1),
    "share of another age": lambda c: np.round(c["age4"] / total(c), 3),
    "sibling ratio": lambda c: np.round(c["age5"] / c["age4"], 2),
    "inverse ratio": lambda c: c["age4"] / c["age5"],
    "log": lambda c: np.round(np.log(c["age5"]), 2),
    "log10": lambda c: np.log10(c["age5"] + 1),
    "root": lambda c: np.round(np.sqrt(c["age5"]), 1),
    "pounds": lambda c: np.round(c["age5"] * 6.3),
    "anomaly": lambda c: np.round((c["age5"] - c["age5"].mean()) / c["age5"].std(), 2),
    "difference": lambda c: c["age5"] - c["age4"],
    "change": lambda c: np.round(100 * (c["age5"] / before(c["age5"]) - 1), 1),
    "running mean": lambda c: np.round(mean_of(c["age5"], 4)),
    "centred mean": lambda c: mean_of(c["age5"], 1, 1),
    "cumulative": lambda c: np.cumsum(c["age5"]),
    "next year": lambda c: np.append(c["age5"][1:], np.nan),
}
INNOCENT = {
    "younger ages": lambda c: c["age3"] + c["age4"],
    "fry in millions": lambda c: np.round(c["fry"] / 1e6, 1),
    "fry a spawner": lambda c: np.round(c["fry"] / c["spawners"], 1),
    "jack ratio": lambda c: c["age3"] / c["age4"],
    "log sibling": lambda c: np.round(np.log(c["age4"]), 2),
    "last year": lambda c: before(c["age5"]),
    "mean of the years before": lambda c: before(mean_of(c["age5"], 2)),
    "trend": lambda c: np.arange(len(c["fry"]), dtype=float),
    "regime": lambda c: (np.arange(len(c["fry"])) > 7).astype(float),
    "constant": lambda c: np.full(len(c["fry"]), 1e7),
}


def found_in(seed, size, makers):
    """The columns have names that say nothing, and every one of them has a value in the year to forecast."""
    years, columns = broods(seed, size)
    names = {f"x{at}": name for at, name in enumerate(makers)}
    columns |= {short: makers[name](columns) for short, name in names.items()}
    columns["age5"][-1] = np.nan
    return {names.get(name, name) for name in containing(years, columns, "age5")}


@pytest.mark.parametrize("name", MADE)
def test_each_kind_alone(name):
    for seed, size in enumerate((12, 30)):
        assert found_in(seed, size, {name: MADE[name]}) == {name}


@pytest.mark.parametrize("seed", range(3))
def test_all_together_and_no_innocent_column(seed):
    assert found_in(seed, 15 + 8 * seed, INNOCENT | MADE) == set(MADE)


def test_a_short_table_has_no_chance_finds():
    for seed in range(4):
        assert found_in(seed, 6 + seed % 4, INNOCENT) == set()


def test_a_total_that_is_often_more_than_its_columns_contains_even_a_rare_age():
    years, columns = broods(3, 24)
    columns["all"] = total(columns) + np.resize([0, 900, 5000], 24)
    assert list(containing(years, columns, "age6")) == ["all"]


def test_mean_age_and_biomass_are_found_beside_a_total():
    makers = {
        "total": total,
        "mean age": lambda c: np.round(sum(age * c[f"age{age}"] for age in AGES) / total(c), 2),
        "biomass": lambda c: np.round(sum(age**2 / 7 * c[f"age{age}"] for age in AGES)),
    }
    assert found_in(0, 25, makers | INNOCENT) == set(makers)


def test_spawners_are_not_blamed_for_a_ratio_that_stands_before_them():
    years, columns = broods(1, 20)
    ratio = {"productivity": columns["age5"] / columns["spawners"]}
    assert list(containing(years, ratio | columns, "age5")) == ["productivity"]


def test_the_parts_of_a_total_do_not_contain_it():
    years, columns = broods(2, 20)
    columns["all"] = total(columns)
    assert containing(years, columns, "all") == {}
    assert parts_of(years, columns, "all") == ("age3", "age4", "age5", "age6")
    assert parts_of(years, columns, "age4") == ()
