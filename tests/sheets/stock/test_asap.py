"""ASAP 3 input files as stocks."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.kept import CATCH, FAULTS, INDEX, MATURITY, WEIGHT, YEARS, gathered, scaled, warnings_of
from tests.support.standard import FOLDER, asap_text, edited, settings_of, write
from tests.support.stocks import folder
from xlfish.formats import asap
from xlfish.report import XlfishError
from xlfish.sheets.stam.layout import STOCK


def array(table):
    return np.array([[row[age] for age in sorted(row)] for row in table.values()])


NUMBERS, WEIGHTS, INDICES = array(CATCH), array(WEIGHT), array(INDEX)


def catch_rows(numbers, weights=WEIGHTS, as_shares=False):
    at_age = numbers / numbers.sum(axis=1, keepdims=True) if as_shares else numbers
    return np.column_stack([at_age, (numbers * weights).sum(axis=1)]).tolist()


def index(totals=None, at_age=INDICES, **options):
    return {"rows": np.column_stack([INDICES.sum(axis=1) if totals is None else totals, at_age]).tolist(), **options}


def stock(fleets=None, indices=None, weights=(WEIGHTS,), pointers=None, **options):
    fleets = fleets or [{"catch": catch_rows(NUMBERS)}]
    pointers = pointers or [1] * (2 * len(fleets) + 4)
    return asap_text(fleets, indices or [index(name="Spring")], [one.tolist() for one in weights], pointers, **options)


def read(tmp_path, text):
    return gathered(write(tmp_path, {"stock.dat": text}) / "stock.dat")


def test_the_invented_file():
    data, _ = gathered(path := FAULTS / "asap3-file" / "stock.dat")
    assert ([data["catch"][2008,][age] for age in (1, 6)], data["surveys"]) == ([236, 704], {("Index 1",): {"time": 0}})
    draft = settings_of(path)
    assert [draft[name] for name in (STOCK.ages, STOCK.plus_group, STOCK.fbar_ages)] == [[1, 6], ["yes"], [2, 6]]


def test_a_real_file_as_its_comments_label_it():
    """ASAP's R reader goes by the comments, where ASAP and we go by the count of numbers."""
    (path,) = folder("asap").iterdir()
    blocks = {head.strip(): rows for head, *rows in (block.split("\n") for block in path.read_text().split("#"))}
    data, _ = gathered(path)
    for name, heading, columns in (
        ("catch", "Fleet-1 Catch Data", slice(9)),
        ("landings", "Fleet-1 Catch Data", slice(9, 10)),
        ("catch_weight", "Weight Matrix - 1", slice(9)),
        ("stock_weight", "Weight Matrix - 2", slice(9)),
        ("maturity", "Maturity", slice(9)),
        ("m", "Natural Mortality", slice(9)),
    ):
        assert array(data[name]).tolist() == np.loadtxt(blocks[heading])[:, columns].tolist()
    third = {key: row for key, row in data["survey"].items() if key[0] == "MAspring"}
    assert array(third).tolist() == np.loadtxt(blocks["Index-3 Data"])[:, 3:9].tolist()
    assert [round(12 * row["time"]) for row in data["surveys"].values()] == [3, 9, 4]


@pytest.mark.parametrize("seed", range(6))
def test_any_fleets_and_discards_sum_to_the_catch(tmp_path, seed):
    draw, count = np.random.default_rng(seed), 1 + seed % 3
    numbers, weights = draw.uniform(0, 900, (2 * count, 6, 5)), WEIGHTS * draw.uniform(0.5, 1.5, (2 * count, 6, 5))
    rows = [catch_rows(*pair, as_shares=draw.random() < 0.5) for pair in zip(numbers, weights, strict=True)]
    fleets = [{"catch": catch, "discards": discards} for catch, discards in zip(rows[::2], rows[1::2], strict=True)]
    data, _ = read(tmp_path, stock(fleets, None, [WEIGHTS, *weights], [*range(2, 2 * count + 2), 2, 2, 1, 2]))
    assert_allclose(array(data["catch"]), numbers.sum(axis=0))
    assert_allclose(array(data["catch_weight"]), np.average(weights, axis=0, weights=numbers))
    assert_allclose(array(data["landings"])[:, 0], (numbers * weights).sum(axis=(0, 2)))
    assert (data["stock_weight"], data["maturity"]) == (WEIGHT, MATURITY)
    assert [data[name][2010,][3] for name in ("m", "f_before_spawning", "m_before_spawning")] == [0.3, 0.25, 0.25]


def test_a_fleets_ages_and_years_without_ages(tmp_path):
    main, small = catch_rows(NUMBERS), catch_rows(NUMBERS / 4)
    small[0][:5], main[1][:5] = [-999] * 5, [0] * 5
    data, sources = read(tmp_path, stock([{"catch": main}, {"catch": small}]))
    assert data["catch"] == {key: pytest.approx(row) for key, row in scaled(CATCH, 1.25).items() if key != (2009,)}
    assert "of 2008 has no ages" in warnings_of(sources)
    assert "of 2009 has no ages" in warnings_of(sources)
    found = array(read(tmp_path, stock([{"catch": catch_rows(NUMBERS), "first": 2}]))[0]["catch"])
    assert not found[:, 0].any()
    assert_allclose((found * WEIGHTS).sum(axis=1), (NUMBERS * WEIGHTS).sum(axis=1))


@pytest.mark.parametrize("unit", [1, 2])
@pytest.mark.parametrize("share_unit", [1, 2])
def test_an_index_is_in_numbers_whatever_its_units(tmp_path, unit, share_unit):
    forms = {1: INDICES * WEIGHTS * 2, 2: INDICES}
    shares = forms[share_unit] / forms[share_unit].sum(axis=1, keepdims=True)
    own = index(forms[unit].sum(axis=1), shares, unit=unit, share_unit=share_unit, weights=2)
    assert_allclose(array(read(tmp_path, stock(None, [own], [WEIGHTS, 2 * WEIGHTS]))[0]["survey"]), INDICES)


def test_the_kinds_of_index(tmp_path):
    totals, unknown = np.array([-999, 0, 5, 6, 7, 8.0]), np.full((6, 5), -999)
    indices = [
        index(totals, unknown, name="Biomass", unit=1, uses_ages=0, first=2, last=4, month=-1),
        index(totals, unknown, name="Recruits", uses_ages=0, last=1, month=10),
        index(totals, unknown, name="Count", uses_ages=0),
        index(name="Spare", is_used=0),
    ]
    data, sources = read(tmp_path, stock(None, indices, [WEIGHTS, WEIGHTS / 2], [1, 1, 1, 1, 1, 2]))
    assert data["biomass_index"] == {("Biomass", year): {"index": year - 2005} for year in YEARS[2:]}
    assert data["survey"] == {("Recruits", year): {1: year - 2005} for year in YEARS[2:]}
    assert data["surveys"] == {
        ("Biomass",): {"time": 0.5, "first_age": 2, "last_age": 4, "measures": "biomass"},
        ("Recruits",): {"time": 0.75},
    }
    assert "Count was passed over" in warnings_of(sources)
    changes = {
        "stock.dat#Spare": {"taken_for": "stam_survey"},
        "stock.dat#Recruits": {"taken_for": ""},
        "stock.dat#Spawning weights": {"taken_for": ""},
        "stock.dat#January weights": {"taken_for": "stam_stock_weight"},
    }
    data, _ = edited([tmp_path], changes, tmp_path)
    assert (array(data["survey"]).tolist(), data["stock_weight"]) == (INDICES.tolist(), scaled(WEIGHT, 0.5))


def test_fecundity_is_not_maturity(tmp_path):
    data, sources = read(tmp_path, stock(fecundity=1))
    assert ("maturity" not in data, "fecundity option" in warnings_of(sources)) == (True, True)


def test_which_file_of_a_folder_is_taken(tmp_path):
    other = stock([{"catch": catch_rows(2 * NUMBERS)}])
    assert gathered(write(tmp_path, {"cod.dat": stock(), "cod_002.dat": other}))[0]["catch"] == CATCH
    with pytest.raises(XlfishError, match=r"several ASAP input files: cod\.dat, had\.dat"):
        gathered(write(tmp_path, {"had.dat": other}))
    data, _ = edited([tmp_path], {"cod.dat": {"taken_for": ""}, "cod_002.dat": {"taken_for": ""}}, tmp_path)
    assert (data["catch"], data["maturity"]) == (scaled(CATCH, 2), MATURITY)
    assert gathered(write(tmp_path / "both", FOLDER | {"asap.dat": other}))[0]["catch"] == CATCH


def test_another_version_is_named(tmp_path):
    with pytest.raises(XlfishError, match="an input file of ASAP 2"):
        read(tmp_path, stock().replace("VERSION 3", "VERSION 2"))


def values(text):
    """None if it is refused."""
    try:
        found = asap.read_stock(text, "a.dat")
    except XlfishError as error:
        assert error.place.startswith("a.dat")
        return None
    matrices = (found.m, found.maturity, found.catch_weights, found.catches[0].at_age, found.indices[0].at_age)
    return [matrix.values.tolist() for matrix in matrices]


def test_a_lost_or_doubled_line_or_a_cut_never_passes_in_silence():
    lines = (text := stock()).splitlines(keepends=True)
    assert asap.recognise("".join(lines[1:]))
    for at in range(len(lines)):
        for damaged in (lines[:at], lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:]):
            assert values("".join(damaged)) in (None, values(text)), at


def test_random_damage_is_imported_or_refused_plainly(tmp_path):
    draw, whole, refused = random.Random(7), stock(), 0
    for _ in range(120):
        words = whole.replace("\n", " \n ").split(" ")
        for at in draw.sample(range(len(words)), draw.randint(1, 3)):
            words[at] = draw.choice(["", "0", "0", "-1", "-999", "2", "1e99", "1e-99", "x", "#", "0.5"])
        try:
            data, _ = read(tmp_path, " ".join(words))
        except XlfishError:
            refused += 1
        else:
            assert all(0 <= value < np.inf for row in data["catch"].values() for value in row.values())
    assert 0 < refused < 120
