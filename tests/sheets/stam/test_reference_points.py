"""ICES' points, the choice of Blim and the projection, through the command line."""

import shlex
import shutil

import numpy as np
import pytest

from tests.support import eqsim
from tests.support.stocks import folder
from tests.support.workbooks import FORMAT_1, cells, long_table, on_sheet, type_in
from xlfish.book.file import FileBook
from xlfish.cells import Area

FLAGGED = ("Overview", "Advice", "Reference points", "Projection")
QUICK = ("--set", "stam_msy_simulations=100", "--set", "stam_replicates=50")


def sets(**settings):
    return [part for name, value in settings.items() for part in ("--set", f"stam_{name}={value}")]


def points(path, name="stam_ices_points"):
    return long_table(path, name).set_index("point").value.astype(float)


def flags(path):
    book = FileBook.open(path)
    return ["Blim has not been chosen" in str(book.read(Area(sheet, 1, 1, 11, 1))) for sheet in FLAGGED]


def projected(path, quantity):
    return long_table(path, "stam_projection").set_index("quantity").loc[quantity]


@pytest.fixture
def real(made_once, tmp_path):
    """Gives the workbook whose fit EqSim was run on."""

    def copy(stock):
        options = shlex.split(eqsim.reference(stock)["xlfish_commands"][0])[6:]
        return shutil.copy(made_once("stam", "--from", folder("lowestoft") / stock, *options), tmp_path / "real.xlsx")

    return copy


@pytest.mark.slow
@pytest.mark.parametrize("stock", eqsim.STOCKS)
def test_the_defaults_give_eqsims_points(xlfish, real, stock):
    settings = eqsim.reference(stock)["settings"]
    told = xlfish("run", path := real(stock), "msy", *sets(blim=settings["blim"])).err
    eqsim.assert_near_eqsim(found := points(path), stock)
    assert round(found["bpa"]) == round(found["btrigger"]) == settings["btrigger"]
    assert len(long_table(path, "stam_msy_classes")) == settings["pairs"]
    assert "provisional" not in told


@pytest.mark.slow
@pytest.mark.parametrize("curve", ["ricker", "beverton-holt"])
def test_a_straight_line_gives_north_sea_cod_no_msy(xlfish, real, curve):
    told = xlfish("run", path := real("north_sea_cod"), "project", *QUICK, *sets(recruitment_model=curve)).err
    assert f"The {curve} curve is a straight line" in told
    assert points(path, "stam_msy")[["fmsy", "msy"]].isna().all()
    assert long_table(path, "stam_long_term")["yield"].isna().all()
    assert "no MSY" in on_sheet(path, "stam_project_finding")


@pytest.mark.slow
def test_blim_is_provisional_until_a_type_or_a_number_is_chosen(xlfish, example):
    assert "Blim is provisional" in xlfish("run", example, "msy", *QUICK).err
    table = long_table(example, "stam_ices_points")
    assert list(table) == ["point", "value", "unit", "basis"]
    assert " ".join(table.point) == "blim bpa btrigger flim fp05 fmsy_free fmsy fmsy_lower fmsy_upper"
    assert table.basis[0].startswith("Provisional")
    assert all(flags(example))
    candidates = long_table(example, "stam_blim_candidates").set_index("type").blim
    assert candidates[5] == points(example)["blim"] != candidates[1]

    assert "provisional" not in xlfish("run", example, "reference", *sets(stock_type=1)).err
    assert points(example, "stam_reference_points")["blim"] == candidates[1]
    assert not any(flags(example))
    assert len(cells(example, "stam_ices_points")) == 1  # they were of the other Blim


@pytest.mark.slow
def test_a_typed_point_is_used_everywhere(xlfish, example):
    typed = {"blim": 1e5, "bpa": 1.5e5, "btrigger": 5e6, "fmsy": 0.3, "fmsy_lower": 0.2, "fmsy_upper": 0.35, "flim": 2}
    xlfish("run", example, "msy", "reference", "project", *QUICK, *sets(**typed, rule="ices", project_error="no"))
    assert points(example)[list(typed)].to_dict() == typed
    assert points(example, "stam_reference_points")[["blim", "bpa"]].tolist() == [1e5, 1.5e5]
    marks = long_table(example, "stam_msy_marks").groupby("mark")["at"].first()
    assert marks[list(typed)].to_dict() == typed
    f, ssb = (projected(example, name)["median"].to_numpy() for name in ("fbar", "ssb"))
    assert f == pytest.approx(0.3 * ssb / 5e6)
    ruled, free = (long_table(example, f"stam_msy_{one}_rule").set_index("fbar").risk for one in ("with", "without"))
    assert ruled[free.index[-1]] < 0.05 < 0.5 < free.iloc[-1]


@pytest.mark.slow
def test_the_ices_rule_projects_the_fmsy_of_the_advice_with_error(xlfish, example):
    xlfish("run", example, "project", *QUICK, *sets(rule="ices", rule_trigger=0))
    f = projected(example, "fbar")
    assert f["median"].median() == pytest.approx(points(example)["fmsy"], rel=0.02)
    assert np.log(f.upper50 / f.lower50).mean() == pytest.approx(1.349 * 0.234, rel=0.1)


@pytest.mark.slow
def test_the_projection_takes_its_recruits_from_the_years_asked_for(xlfish, example):
    xlfish("run", example, "reference", "project", *QUICK, *sets(rule_target=0.1))
    usual, seen = projected(example, "recruits")["median"].mean(), long_table(example, "stam_stock_recruit").recruits
    xlfish("run", example, "project", *sets(recruit_years=3))
    shift = np.log(seen[-3:]).mean() - np.log(seen).mean()
    assert abs(shift) > 0.15
    assert np.log(projected(example, "recruits")["median"].mean() / usual) == pytest.approx(shift, abs=0.06)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"blim": 2e5, "btrigger": 1e5}, "MSY Btrigger (100,000 t) must not be under Blim"),
        ({"fmsy": 0.3, "fmsy_lower": 0.4}, "Fmsy (0.300) must not be under Fmsy lower"),
        ({"msy_year_classes": "1985,1987"}, "These years have 3 of the year classes"),
    ],
)
def test_points_that_cannot_be_are_refused(refused, example, settings, expected):
    assert expected in refused("run", example, "msy", *sets(**settings))


@pytest.mark.slow
def test_a_typed_fmsy_above_fp05_is_warned_of_and_a_bad_setting_refused(xlfish, refused, example):
    assert "should not be under Fmsy, which is 2.500" in xlfish("run", example, "msy", *QUICK, *sets(fmsy=2.5)).err
    place = type_in(example, "stam_f_cv", 0, 0, [["much"]])
    assert f"{place}: stam_f_cv must be" in refused("run", example, "msy")


@pytest.mark.slow
def test_an_older_workbook_needs_a_rebuild_and_then_projects_as_it_did(xlfish, refused, made_once, tmp_path):
    assert "Press Rebuild" in refused("run", shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path / "old.xlsx"), "msy")
    for path, expected in ((made_once(FORMAT_1 / "stam.xlsx"), "no"), (made_once("stam"), "yes")):
        assert [on_sheet(path, f"stam_project_{name}") for name in ("error", "variability")] == [expected] * 2
