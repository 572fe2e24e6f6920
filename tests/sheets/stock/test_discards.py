"""The split of the catch into landings and discards, however the files give it."""

import pytest

from tests.support.kept import CATCH, WEIGHT, gathered, scaled, warnings_of
from tests.support.standard import FOLDER, edited, export_text, table_text, write
from tests.support.stocks import folder

FRACTION = {key: dict.fromkeys(row, 0.75) for key, row in CATCH.items()}
LANDED, DISCARDED = (table_text(scaled(CATCH, share)) for share in (0.75, 0.25))
HEAVY, LIGHT = (table_text(scaled(WEIGHT, size)) for size in (1.2, 0.4))
WAYS = {
    "fraction": {"lf.dat": table_text(FRACTION), "lw.dat": HEAVY, "dw.dat": LIGHT},
    "weights by difference": {"lf.dat": table_text(FRACTION), "dw.dat": LIGHT},
    "landed numbers": {"lanum.dat": LANDED, "wela.dat": HEAVY},
    "discarded numbers": {"dinum.dat": DISCARDED, "wedi.dat": LIGHT},
    "both apart": {"cn.dat": None, "lanum.dat": LANDED, "dinum.dat": DISCARDED, "wela.dat": HEAVY},
    "all apart": {
        "cn.dat": None, "cw.dat": None, "lanum.dat": LANDED, "dinum.dat": DISCARDED,
        "wela.dat": HEAVY, "wedi.dat": LIGHT,
    },
}  # fmt: skip


def flat(table):
    return {(key, age): value for key, row in table.items() for age, value in row.items()}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_gives_the_same_tables_and_so_does_the_saved_look(tmp_path, way):
    data, sources = gathered(write(tmp_path, FOLDER | WAYS[way]))
    expected = {"catch": CATCH, "catch_weight": WEIGHT, "landed_fraction": FRACTION}
    for name, table in (expected | {"landed_weight": scaled(WEIGHT, 1.2)}).items():
        assert flat(data[name]) == pytest.approx(flat(table))
    assert not warnings_of(sources)
    assert edited([tmp_path], {}, tmp_path)[0] == data


@pytest.mark.parametrize("text", [table_text(scaled(FRACTION, 100)), table_text(FRACTION)[:60]])
def test_a_faulty_fraction_is_warned_of_and_stops_nothing(tmp_path, text):
    data, sources = gathered(write(tmp_path, FOLDER | {"lf.dat": text, "lw.dat": HEAVY}))
    assert data["catch"] == CATCH
    assert not {"landed_fraction", "landed_weight"} & data.keys()
    assert "lf.dat: Passed over" in warnings_of(sources)


def test_intercatchs_year_is_split_by_its_categories(tmp_path):
    numbers = {"Landings": [1000, 3000, 4000, 4000, 4000], "Discards": [3000, 1000, 0, 0, 0]}
    files = {f"{name}/canum.txt": export_text(2, "numbers", values, name) for name, values in numbers.items()}
    files |= {f"{name}/weca.txt": export_text(3, "grams", [100 * len(name)] * 5, name) for name in numbers}
    write(tmp_path / "earlier", FOLDER | WAYS["fraction"])
    data, _ = gathered(*sorted(write(tmp_path, files).iterdir()))
    assert data["landed_fraction"] == FRACTION | {(2014,): {1: 0.25, 2: 0.75, 3: 1, 4: 1, 5: 1}}
    assert data["landed_weight"][2014,][1] == 0.8


def test_plaices_split_gives_back_its_official_landings():
    data, _ = gathered(path := folder("lowestoft/north_sea_plaice"))
    official = float((path / "laton.txt").read_text().split()[-1])
    caught, fraction, weight = (data[name][2014,] for name in ("catch", "landed_fraction", "landed_weight"))
    assert sum(caught[age] * fraction[age] * weight.get(age, 0) for age in fraction) == pytest.approx(official, 0.03)
