"""Stocks in Lowestoft files, in and out of workbooks."""

import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import elaborate_stock, write_tidy
from tests.support.stocks import folder, reference
from tests.support.workbooks import stored
from xlfish.sheets.stam import layout


def text(code, rows, ages="1 4", years="2000 2005", layout_code=1):
    return f"A title\n1 {code}\n{years}\n{ages}\n{layout_code}\n" + "".join(f"{row}\n" for row in rows)


@pytest.fixture
def files(tmp_path):
    """A small stock with no survey."""
    (path := tmp_path / "stock").mkdir()
    for name, contents in {
        "cn.dat": text(2, [f"{100 + year} 60 30 10" for year in range(6)]),
        "cw.dat": text(3, ["1 2 3 5"], layout_code=2),
        "sw.dat": text(4, ["1 2 3 5"], layout_code=2),
        "nm.dat": text(5, ["0.2"], layout_code=3),
        "mo.dat": text(6, ["0 0.5 1 1"], layout_code=2),
    }.items():
        (path / name).write_text(contents)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("stock", ["north_sea_cod", "faroe_cod"])
def test_the_reference_fits(xlfish, tmp_path, stock):
    expected, path = reference(f"{stock}_fit.json"), tmp_path / "x.xlsx"
    sigma, ages = expected["settings"]["sigma"], expected["settings"]["fbar_ages"]
    settings = ["--set", f"stam_sigma={','.join(map(str, sigma))}", "--set", f"stam_fbar_ages={ages[0]},{ages[-1]}"]
    xlfish("new", "stam", path, "--from", folder("lowestoft") / stock, *settings)
    assert f"{expected['n_parameters']} parameters" in xlfish("run", path).out
    assert xlfish("show", path, "stam_objective").out.strip()[:9] == str(expected["SSR_T"])[:9]
    summary, by_year = xlfish("show", path, "stam_summary").table, reference(f"{stock}_by_year.csv")
    for name in ("biomass", "ssb", "fbar", "recruits"):
        assert_allclose(summary[name], by_year[name], rtol=1e-6)


@pytest.mark.slow
def test_plaice_with_discards_apart_from_its_index_file(xlfish, tmp_path):
    path, source = tmp_path / "x.xlsx", folder("lowestoft") / "north_sea_plaice"
    said = xlfish("new", "stam", path, "--from", source / "index.txt").err
    assert "dinum.txt: Taken as the discarded numbers" in said
    assert "wedi.txt, line" in said  # discards that weigh nothing
    assert xlfish("run", path).out.startswith("Converged")
    lanum, dinum, wela, wedi = (
        np.loadtxt(source / f"{n}.txt", skiprows=5)[:, :10] for n in ("lanum", "dinum", "wela", "wedi")
    )
    assert_allclose(xlfish("show", path, "stam_catch").table.to_numpy()[:, 1:], lanum + dinum)
    assert_allclose(xlfish("show", path, "stam_landings").table.landings, (lanum * wela + dinum * wedi).sum(axis=1))


@pytest.mark.slow
def test_an_export_reads_back_the_same_from_a_zip(xlfish, tmp_path):
    first, second, out = tmp_path / "a.xlsx", tmp_path / "b.xlsx", tmp_path / "out"
    xlfish("new", "stam", first, "--from", write_tidy(*elaborate_stock(1)[:2], tmp_path / "tidy"))
    assert "results were not exported" in xlfish("run", first, "export").err
    assert (tmp_path / "a-export" / "canum.dat").is_file()
    xlfish("run", first, "fit", "export", "--out", out)
    numbers = pd.read_csv(out / "results" / "numbers.csv").pivot(index="year", columns="age", values="numbers")
    assert_allclose(numbers, stored(first).table("stam_numbers").to_numpy()[:, 1:])
    assert "already exists" in xlfish("run", first, "export", "--out", out, code=1).err
    xlfish("new", "stam", second, "--from", shutil.make_archive(tmp_path / "zipped", "zip", out))
    for name in layout.INPUTS:
        assert stored(second).rows(name.name) == stored(first).rows(name.name), name.name


def test_a_stock_with_no_survey_imports_but_is_not_fitted(xlfish, refused, files):
    xlfish("new", "stam", path := files.with_name("x.xlsx"), "--from", files)
    assert [stored(path).value(name) for name in ("stam_plus_group", "stam_power_ages")] == ["yes", None]
    assert "add a survey" in refused("run", path)


def test_roles_come_from_type_codes_and_a_younger_plus_group_gathers_the_rest(xlfish, files):
    for number, file in enumerate(sorted(files.iterdir())):
        file.rename(files / f"file{number}.txt")
    said = xlfish("new", "stam", path := files.with_name("x.xlsx"), "--from", files, "--set", "stam_ages=1,3").err
    assert "file3.txt: Taken as the natural mortality, by its type code" in said
    assert stored(path).rows("stam_catch")[1] == [2000, 100, 60, 40]
    assert stored(path).rows("stam_catch_weight")[1] == [2000, 1, 2, 3.5]


@pytest.mark.parametrize(
    ("name", "contents", "expected"),
    [
        ("cw.dat", text(3, ["1 2 3 5"] * 5), "cw.dat, line 11: Expected 4 values"),
        ("cw.dat", text(3, ["1 2 3 5"] * 5, years="2001 2005"), "cw.dat, line 3: Expected the years 2000 to 2005"),
        ("sw.dat", text(4, ["1 2 3"] * 6, ages="1 3"), "sw.dat, line 4: Expected the ages 1 to 4"),
        ("mo.dat", text(6, ["1 2 3 5"] * 6), "mo.dat, line 6: Expected a number from 0 to 1"),
        ("canum.txt", text(2, ["1 2 3 5"] * 6), "but so does"),
        ("cn.dat", "Catch\n1 2\n", "cn.dat, line 3: Expected the first and the last year"),
        (
            "survey.dat",
            "Surveys\n101\nQ1\n2000 2005\n1 1 0 0.2\n1 2\n1 5 6\n",
            "survey.dat, line 8: Expected the effort",
        ),
        ("index.txt", "Stock\n1\n****\ncn.dat\ncw.dat\nwest.dat\n", "index.txt, line 6: This lists west.dat"),
    ],
)
def test_bad_files_are_refused_with_the_place(refused, files, name, contents, expected):
    (files / name).write_text(contents)
    assert expected in refused("new", "stam", files.with_name("x.xlsx"), "--from", files)


def test_landings_in_another_unit_are_noticed_even_with_no_survey(refused, files):
    (files / "laton.dat").write_text(text(1, [360_000] * 6, layout_code=5))
    said = refused("new", "stam", files.with_name("x.xlsx"), "--from", files)
    assert "Either laton.dat is in kg, or cn.dat is in millions" in said
