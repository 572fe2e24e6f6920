"""An export holds one run, and reads back as the same inputs."""

import random
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.workbooks import STATUS_DATA, assert_libreoffice_agrees, cells, long_table, on_sheet
from xlfish.formats import lowestoft, text
from xlfish.report import Report
from xlfish.sheets.stam import layout

AWKWARD = ["TRUE", "a;", "-x", "=y", "+z", "@w", "'=v", '"q"', "#1", "A!B1", "1-2", "a*", "a~?", "<5", "2010", "a"]


def listed(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def exported(xlfish, made_once, tmp_path):
    made = made_once("stam", "--from", STATUS_DATA / "stock", "--set", "stam_replicates=20", run=("project",))
    xlfish("run", path := shutil.copy(made, tmp_path / "stock.xlsx"), "export", "--out", out := tmp_path / "out")
    for mine in (out / "notes.txt", out / "results" / "mine.csv"):
        mine.write_text("mine")
    return path, out


@pytest.mark.slow
def test_the_folder_holds_one_run_and_the_users_files(xlfish, exported, tmp_path):
    path, out = exported
    assert "results/projection.csv" in listed(out)
    xlfish("run", path, "fit", "export", "--set", "stam_m=0.4", "--force", "--out", out)
    xlfish("run", path, "export", "--out", tmp_path / "fresh")
    assert listed(out) == listed(tmp_path / "fresh") | {"notes.txt": b"mine", "results/mine.csv": b"mine"}
    assert "results/projection.csv" not in listed(out)


@pytest.mark.slow
@pytest.mark.parametrize(("step", "at"), [("write_text", 5), ("rename", 3), ("rename", 40)])
def test_a_failed_export_leaves_the_folder_as_it_was(refused, exported, monkeypatch, step, at):
    (path, out), calls, real = exported, [], getattr(Path, step)
    before = listed(out)

    def failing(*arguments, **options):
        calls.append(step)
        if len(calls) == at:
            raise OSError(28, "No space left on device")
        return real(*arguments, **options)

    monkeypatch.setattr(Path, step, failing)
    assert "It is unchanged" in refused("run", path, "fit", "export", "--set=stam_m=0.4", "--force", "--out", out)
    assert listed(out) == before
    assert sorted(one.name for one in out.iterdir() if one.is_dir()) == ["results"]


def test_only_the_results_that_are_out_of_date_are_held_back(xlfish, exported):
    path, out = exported
    told = xlfish("run", path, "export", "--set", "stam_rule=ices", "--force", "--out", out).err
    assert "the projection was not exported. Inputs changed since this run (stam_rule)" in told
    assert "results/intervals.csv" in listed(out)
    assert "results/projection.csv" not in listed(out)


def round_trip(xlfish, source, folder, *settings):
    xlfish("new", "stam", first := folder / "first.xlsx", "--from", source, *settings)
    xlfish("run", first, "fit", "export", "--out", folder / "out")
    xlfish("new", "stam", second := folder / "second.xlsx", "--from", folder / "out")
    xlfish("run", second)
    for name in (*layout.INPUTS, layout.HOLD):
        assert cells(second, name.name) == cells(first, name.name), name.name
    assert on_sheet(second, "stam_status").startswith("Done")
    assert on_sheet(second, "stam_objective") == pytest.approx(on_sheet(first, "stam_objective"), rel=1e-9)
    return second


@pytest.mark.slow
def test_a_quoted_name_reads_back(xlfish, tmp_path):
    path = round_trip(xlfish, STATUS_DATA / "quoted-name", tmp_path, "--set=stam_plus_group=yes")
    assert list(long_table(path, "stam_surveys").survey) == ["Spring", 'IBTS "Q3"']
    assert round(long_table(path, "stam_summary").biomass.iloc[-1]) == 59_118


@pytest.mark.slow
def test_held_parameters_read_back(xlfish, tmp_path):
    round_trip(xlfish, STATUS_DATA / "stock", tmp_path, "--set=stam_hold[a50]=yes", "--set=stam_parameters[a50]=1.5")


def assert_well_formed(path):
    with zipfile.ZipFile(path) as archive:
        for part in (name for name in archive.namelist() if name.endswith(".xml")):
            root = ElementTree.fromstring(archive.read(part))
            assert not any("Survey" in (one.text or "") for one in root.iterfind(".//{*}tx//{*}f")), part


@pytest.mark.slow
def test_a_control_character_in_a_name_makes_a_sound_workbook(xlfish, tmp_path):
    assert_well_formed(round_trip(xlfish, STATUS_DATA / "control-character", tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("names", [AWKWARD[:8], AWKWARD[8:]])
def test_names_that_look_like_something_else(xlfish, office, tmp_path, names):
    (source := tmp_path / "files").mkdir()
    shutil.copy(STATUS_DATA / "stock" / "at_age.csv", source)
    lines, chance = (STATUS_DATA / "stock" / "survey.csv").read_text().split()[1:], random.Random(1)
    values = [[float(word) for word in line.split(",")[1:]] for line in lines]
    rows = [
        [name, year, age, round(index * chance.uniform(0.8, 1.2), 2)]
        for name in names
        for year, age, index in values
        if age < 3
    ]
    (source / "survey.csv").write_text(text.to_csv([["survey", "year", "age", "index"], *rows]))
    path = round_trip(xlfish, source, tmp_path)
    assert list(long_table(path, "stam_surveys").survey) == names
    assert_well_formed(path)
    assert_libreoffice_agrees(office, path)


@given(st.text("ab1 ,;\"'#=+-@|", min_size=1, max_size=6).map(lambda name: " ".join(name.split())).filter(bool))
def test_any_name_survives_both_kinds_of_file(name):
    fleet = lowestoft.Fleet(name, range(2000, 2002), range(1, 3), (0.0, 0.5), np.ones((2, 2)))
    read = lowestoft.read_fleets(lowestoft.fleets_text("Title", [fleet, fleet]), "fleet.dat", Report())
    assert [one.name for one in read] == [name, name]
    rows = [["survey", "time", "weight"], [name, "0.5", "1"]]
    assert text.split(text.to_csv(rows), "surveys.csv").rows[:2] == rows


@pytest.mark.slow
def test_empty_landings_stay_empty(xlfish, example, tmp_path):
    xlfish("run", example, "export", "--set", "stam_landings=none", "--out", out := tmp_path / "out")
    xlfish("new", "stam", again := tmp_path / "again.xlsx", "--from", out)
    assert {row[1] for row in cells(again, "stam_landings")[1:]} == {None}
