"""xlfish.new, run and read."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import xlfish as xf
from tests.support.workbooks import STATUS_DATA, cells, type_in
from xlfish.cells import CellError
from xlfish.report import XlfishError, XlfishWarning
from xlfish.sheets.stam import layout

pytestmark = pytest.mark.filterwarnings("ignore::xlfish.report.XlfishWarning")
AT_AGE, SURVEY = (pd.read_csv(STATUS_DATA / "stock" / name) for name in ("at_age.csv", "survey.csv"))


def wide(column):
    return AT_AGE.pivot(index="year", columns="age", values=column)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sources", "named"),
    [
        ([AT_AGE, SURVEY], {}),
        ([AT_AGE.sample(frac=1, random_state=1), STATUS_DATA / "stock" / "survey.csv"], {}),
        ([AT_AGE.set_index(["year", "age"]).astype("Float64"), SURVEY.astype({"survey": "category"})], {}),
        (
            [SURVEY.astype({"index": np.float32})],
            {
                "stam_catch": wide("catch"),
                "catch_weight": wide("catch_weight").rename_axis(index=None, columns=None),
                "maturity": wide("maturity").T.rename_axis(index=None, columns=None),
            },
        ),
    ],
    ids=["tidy", "shuffled, with a file", "indexed", "wide"],
)
def test_dataframes_give_the_workbook_that_files_do(made_once, tmp_path, sources, named):
    path = xf.new("stam", str(tmp_path / "frames.xlsx"), *sources, **named)
    for name in layout.INPUTS:
        assert cells(path, name.name) == cells(made_once("stam", "--from", STATUS_DATA / "stock"), name.name)


def test_a_block_may_have_its_years_as_text_and_a_keyword_names_it_for_any_method(made_once, tmp_path):
    m = pd.DataFrame(0.35, wide("catch").index.astype(str).rename(None), wide("catch").columns)
    path = xf.new("stam", tmp_path / "m.xlsx", AT_AGE, stam_m=m, stam_survey=SURVEY.pivot_table("index", "year", "age"))
    assert {cell for row in cells(path, "stam_m")[1:-1] for cell in row[1:]} == {0.35}
    tables = {name: xf.read(made_once("weights"), name) for name in ("weights_catch", "weights_survey")}
    path = xf.new("weights", tmp_path / "w.xlsx", **tables)
    for name, table in tables.items():
        assert_frame_equal(xf.read(path, name), table)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("stam_landings", {"when": [1], "tonnes": [3e5]}),
        ("stam_m", {"length": [10, 20], "m": [0.3, 0.3]}),
        ("stam_surveys", {"survey": ["Spring"], "timing": [0.8]}),
        ("stam_options", {"kind": ["f"], "value": [0.3]}),
        ("stam_stock_weight", {"year": [2020], "age": [1], "cv": [0.1]}),
    ],
)
def test_a_dataframe_is_used_or_refused(tmp_path, name, columns):
    with pytest.raises(XlfishError, match=rf"^{name}\.DataFrame: This cannot be used"):
        xf.new("stam", tmp_path / "book.xlsx", AT_AGE, SURVEY, **{name: pd.DataFrame(columns)})


def test_codes_stay_text(tmp_path):
    samples, landings = (pd.read_csv(STATUS_DATA / "market" / f"{name}.csv") for name in ("samples", "landings"))
    codes = dict(zip(sorted(landings.area.unique()), ["03", "44E3"], strict=False))
    path = xf.new("market", tmp_path / "m.xlsx", *(one.assign(area=one.area.map(codes)) for one in (samples, landings)))
    assert set(xf.read(path, "market_samples").area) == set(codes.values())


def test_settings_take_python_values_and_read_gives_them_back(small):
    said = xf.run(
        path := small("stam"), "fit", "retro", stam_m=np.float64(0.25), stam_fbar_ages=(2, 5), stam_plus_group=False,
        stam_blim=None, stam_run_name="a, b; c", **{"stam_catch[2020,3]": 1234.5},
    )  # fmt: skip
    assert "Mohn's rho" in said
    assert (xf.read(path, "stam_m").set_index("year") == 0.25).all(axis=None)
    assert_frame_equal(xf.read(path, "stam_fbar_ages"), pd.DataFrame({"first": [2.0], "last": [5.0]}))
    assert [xf.read(path, f"stam_{name}") for name in ("plus_group", "blim", "run_name")] == ["no", None, "a, b; c"]
    assert xf.read(path, "stam_catch").set_index("year").loc[2020, 3] == 1234.5
    assert list(xf.read(path, "stam_parameters")) == ["value"]
    assert list(xf.read(path, "xlfish_runs").action[-2:]) == ["fit", "retro"]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::xlfish.report.XlfishWarning")
def test_read_gives_what_show_does_and_warns_once_it_is_stale(xlfish, small):
    summary = xf.read(path := small("stam"), "stam_summary")
    assert_frame_equal(summary, xlfish("show", path, "stam_summary").table)
    assert xf.read(path, "stam_objective") == cells(path, "stam_objective")[0][0]
    type_in(path, "stam_m", 2, 2, [[0.3]])
    with pytest.warns(XlfishWarning, match=r"Inputs changed since this run \(stam_m\)") as told:
        xf.read(path, "stam_intervals")
    assert told[0].filename == __file__


def test_mistakes_are_xlfish_errors(small, tmp_path):
    path = small("stam")
    type_in(path, "stam_m", 2, 2, [[CellError("#REF!")]])
    for words, attempt in {
        "already exists": lambda: xf.new("stam", path),
        "Did you mean stam_seed": lambda: xf.run(path, stam_sed=1),
        "A table is given to new": lambda: xf.run(path, stam_catch=AT_AGE),
        "holds the error #REF!": lambda: xf.read(path, "stam_m"),
        "found a list": lambda: xf.new("stam", tmp_path / "x.xlsx", [AT_AGE]),
        r"table 1\.DataFrame, line 2: .* taken for stam_catch, where each value must be": lambda: xf.new(
            "stam", tmp_path / "x.xlsx", AT_AGE.assign(catch=-5)
        ),
    }.items():
        with pytest.raises(XlfishError, match=words):
            attempt()


@pytest.mark.slow
def test_a_plain_script_may_use_workers(small, tmp_path):
    (script := tmp_path / "script.py").write_text(
        f"import xlfish\nprint('started')\nxlfish.run({str(small('market'))!r}, market_workers=2)\nprint('ended')"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "started\nended\n"


CLICK = "import sys, xlfish.addin.click;print(sys.flags.safe_path, 'pandas' in sys.modules, sys.argv[-1]);import pandas"


def test_a_click_on_windows_does_not_import_pandas():
    assert (
        subprocess.check_output([sys.executable, "-P", "-c", CLICK, "--hwnd=1"], text=True) == "True False --hwnd=1\n"
    )
