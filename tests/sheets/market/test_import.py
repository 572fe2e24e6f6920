import shutil

import pandas as pd
import pytest

from tests.support.market import put
from tests.support.market_book import frame, rows, write_files


def test_files_as_people_save_them(xlfish, path, tmp_path):
    fish, landed = frame(path, "market_samples"), frame(path, "market_landings")
    (folder := tmp_path / "ours").mkdir()
    words = {"boat": "Trip", "season": "Quarter", "weight_kg": "Weight (g)", "landed_kg": "Landings (t)"}
    for year, part in fish.assign(weight_kg=fish.weight_kg * 1000, Vessel="Havørn").groupby("year"):
        text = part.rename(columns=words).iloc[:, ::-1].to_csv(sep=";", decimal=",", index=False)
        (folder / f"{year:.0f}.csv").write_text(f"Port samples\n\n{text}", "utf-16")
    landed.assign(landed_kg=landed.landed_kg / 1000).rename(columns=words).to_excel(folder / "log.xlsx", startrow=2)
    told = xlfish("new", "market", ours := tmp_path / "x.xlsx", "--from", folder).err
    assert "Weight (g) was multiplied by 0.001" in told
    assert "market_ages was not given" in told
    ((minus, plus),) = rows(ours, "market_ages")
    assert (fish.age < minus).mean() < 0.02 <= (fish.age <= minus).mean()
    assert (fish.age > plus).mean() <= 0.02 < (fish.age >= plus).mean()
    pd.testing.assert_frame_equal(frame(ours, "market_samples"), fish, rtol=1e-12)
    pd.testing.assert_frame_equal(frame(ours, "market_landings"), landed, rtol=1e-12)


def test_codes_stay_text_and_a_factor_may_be_absent(xlfish, tmp_path):
    def change(table):
        kept = table[table.season == "Q1"].drop(columns="season")
        return kept.replace({"area": {"A01": "03", "A02": "44E3", "A03": "=1+1"}})

    (write_files(folder := tmp_path / "files", change, change) / "map.csv").unlink()
    assert "there is one season" in xlfish("new", "market", path := tmp_path / "x.xlsx", "--from", folder).err
    assert set(frame(path, "market_coverage").query("by == 'area'").level) == {"03", "44E3", "=1+1", "A04"}
    assert set(frame(path, "market_samples").season) == {"all"}


@pytest.mark.slow
def test_a_market_workbook_can_be_imported(xlfish, done, tmp_path):
    xlfish("new", "market", path := tmp_path / "x.xlsx", "--from", done)
    for name in ("market_samples", "market_landings", "market_neighbours", "market_plans"):
        assert rows(path, name) == rows(done, name)


@pytest.mark.parametrize(
    ("samples", "landings", "words"),
    [
        (put(slice(0, 19), "area", "3"), put(0, "area", "03"), 'samples.csv, line 2: The area is "3" here but "03"'),
        (lambda fish: fish.drop(columns="gear"), None, "samples.csv, line 1: This table has no column headed gear"),
        (lambda fish: fish.drop(columns="weight_kg"), None, "market_samples, but has no column for weight_kg"),
        (None, lambda landed: landed[:0], "landings.csv: This has the headings of the landings, but no rows"),
    ],
)
def test_what_is_refused(refused, tmp_path, samples, landings, words):
    folder = write_files(tmp_path / "files", samples, landings)
    assert words in refused("new", "market", tmp_path / "x.xlsx", "--from", folder)


def test_a_copy_of_a_file_does_not_count_twice(refused, tmp_path):
    shutil.copy((folder := write_files(tmp_path / "files")) / "samples.csv", folder / "samples (1).csv")
    assert "Boat B0001 is also in samples (1).csv" in refused("new", "market", tmp_path / "x.xlsx", "--from", folder)


def test_a_weight_with_no_unit_gets_a_warning(xlfish, tmp_path):
    folder = write_files(tmp_path / "files", None, lambda landed: landed.rename(columns={"landed_kg": "Catch"}))
    told = xlfish("new", "market", tmp_path / "x.xlsx", "--from", folder).err
    assert "warning: landings.csv, line 1: Catch names no unit, and is taken to be in kg" in told
