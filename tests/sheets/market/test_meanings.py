"""Rows, columns and names that change what the market's weights stand for."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests.support.lists import chosen, gather, write
from xlfish.methods import sizes

LANDED = pd.DataFrame(product((2020, 2021), (1, 2, 3), ("4a", "4b")), columns=["year", "quarter", "area"])
KG, MORE = 1000 * np.random.default_rng(1).integers(50, 900, (2, 12))
LANDED["landed_kg"] = KG
FISH = LANDED.drop(columns="landed_kg").assign(boat=[f"T{at}" for at in range(12)]).loc[np.repeat(range(12), 2)]
FISH = FISH.assign(age=[3, 5] * 12, weight_kg=[1.2, 2.5] * 12)
WIDE = LANDED.pivot(index=["year", "area"], columns="quarter", values="landed_kg").add_prefix("Q").reset_index()


@pytest.fixture
def read(tmp_path):
    return lambda landed=LANDED, fish=FISH, **files: gather(
        "market",
        write(
            tmp_path / "in",
            {f"{name}.csv": one for name, one in ({"a": fish, "b": landed} | files).items() if one is not None},
        ),
    )


def landed(found):
    assert not found.refusal, found.refusal
    return found.tables["landings"]["landed_kg"].tolist()


def by_country(weights):
    return pd.concat([LANDED.assign(country=name, landed_kg=kg) for name, kg in weights.items()])


@pytest.mark.parametrize(
    "weights",
    [
        {"DK": KG, "NO": MORE, "All countries": KG + MORE + 7000},
        {"DK": KG, "NO": MORE, "Nordic": KG + MORE},
        {"DK": (KG + MORE) / 2, "NO": (KG + MORE) / 2, "International": KG + MORE},
        {"UK (England)": KG / 2, "UK (Wales)": KG / 2, "UK": KG + 100, "NO": MORE},
    ],
)
def test_totals_are_not_added_to_their_parts(read, weights):
    assert landed(read(by_country(weights))) == (KG + MORE).tolist()


def test_fixed_shares_may_add_up_by_chance(read):
    found = read(by_country({"DK": 0.2 * KG, "SE": 0.3 * KG, "NO": 0.5 * KG}))
    assert landed(found) == pytest.approx(KG) and "may be chance" in found.told("warning")


def test_all_far_above_its_parts_is_refused(read):
    assert "reads as a total" in read(by_country({"DK": KG, "NO": KG, "All": 3 * KG})).refusal


def test_an_area_that_holds_others(read):
    whole = LANDED.groupby(["year", "quarter"], as_index=False).landed_kg.sum().assign(area="4")
    assert landed(read(pd.concat([LANDED, whole]))) == KG.tolist()


def test_discards_by_name_are_passed_over(read):
    found = read(discard_samples=FISH.assign(boat="D" + FISH.boat), discards_2021=LANDED.assign(area="4c"))
    assert landed(found) == KG.tolist() and len(found.tables["samples"]["age"]) == len(FISH)


def test_a_species_in_one_name_only_is_warned_of(read):
    assert "says species haddock" in read(haddock=FISH.assign(boat="H" + FISH.boat)).told("warning")


def test_quarters_by_name(read):
    def each(frame, name):
        return {f"{name}_Q{at}": one.drop(columns="quarter") for at, one in frame.groupby("quarter")}

    found = read(None, None, **each(FISH, "fish"), **each(LANDED, "landings"))
    assert found.tables["landings"]["season"].tolist() == sorted(LANDED.quarter.astype(str))


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"fish": FISH.assign(raising_factor=[30, 2] * 12)}, "no random sample"),
        ({"fish": FISH.assign(presentation="WHL"), "landed": LANDED.assign(presentation="GUT")}, "gutted, whole"),
        ({"fish": FISH.assign(fate=["discarded", "retained"] * 12)}, "fate = retained"),
        ({"fish": FISH.assign(age=["3", "5+"] * 12)}, "end market_ages at 5"),
        ({"revised": LANDED}, "name only the right one"),
    ],
)
def test_refusals(read, given, advice):
    assert advice in read(**given).refusal


def test_a_conversion_factor_is_applied_only_when_asked(read):
    found = read(LANDED.assign(presentation="GUT", conversion_factor=1.25), FISH.assign(presentation="WHL"))
    assert "conversion_factor = times" in found.refusal
    assert landed(chosen(found, {"b.csv": {"columns": "conversion_factor = times"}})) == (1.25 * KG).tolist()


def test_trips_numbered_for_each_vessel(read):
    fish = FISH.assign(boat=np.arange(24) // 4, vessel=["Anna", "Anna", "Berta", "Berta"] * 6)
    assert len(set(read(fish=fish).tables["samples"]["boat"])) == 12


@pytest.mark.parametrize("has_units", [False, True])
def test_a_unit_that_changes_between_years(read, has_units):
    early = LANDED.year == 2020
    table = LANDED.drop(columns="landed_kg").assign(landings=KG / np.where(early, 1000, 1))
    if has_units:
        assert landed(read(table.assign(unit=np.where(early, "t", "kg")))) == KG.tolist()
    else:
        assert "Add a column headed unit" in read(table).refusal


def test_a_strong_year_class_is_no_change_of_unit():
    lengths = np.array([*[80.0] * 25, *[700.0] * 5, *np.linspace(300, 900, 30)])
    assert not sizes.unit_change(np.repeat([2020.0, 2021], 30), lengths, 5)[1]


def test_a_column_for_each_quarter(read):
    table = pd.DataFrame(read(WIDE).tables["landings"]).sort_values(["year", "season", "area"])
    assert table.landed_kg.tolist() == KG.tolist()


def test_quarters_are_added_up_for_samples_with_none(read):
    assert landed(read(WIDE, FISH.drop(columns="quarter"))) == (WIDE.Q1 + WIDE.Q2 + WIDE.Q3).tolist()
