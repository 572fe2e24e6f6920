"""What an import makes of an age written with a +, and of a file that is named for a table."""

import pandas as pd
import pytest

from tests.support.workbooks import STATUS_DATA, cells

AT_AGE, SURVEY = (pd.read_csv(STATUS_DATA / "stock" / name) for name in ("at_age.csv", "survey.csv"))
OLDEST = AT_AGE.age.max()


@pytest.fixture
def made(xlfish, tmp_path):
    def make(*options, **tables):
        (folder := tmp_path / "files").mkdir()
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        return xlfish("new", "stam", path := tmp_path / "book.xlsx", "--from", folder, *options).err, path

    return make


def with_plus(table, age):
    return table.assign(age=table.age.astype(str).replace(str(age), f"{age}+"))


@pytest.mark.parametrize(
    ("form", "options", "expected"),
    [("long", (), "yes"), ("wide", (), "yes"), ("long", ("--set", "stam_plus_group=no"), "no"), ("plain", (), "no")],
)
def test_a_plus_on_the_oldest_age_turns_the_plus_group_on(made, form, options, expected):
    tables = {"at_age": with_plus(AT_AGE, OLDEST) if form == "long" else AT_AGE, "survey": SURVEY}
    if form == "wide":
        catch = AT_AGE.pivot(index="year", columns="age", values="catch").rename(columns={OLDEST: f"{OLDEST}+"})
        tables |= {"at_age": AT_AGE.drop(columns="catch"), "catch": catch.reset_index()}
    assert cells(made(*options, **tables)[1], "stam_plus_group") == [[expected]]


def test_a_plus_on_a_surveys_last_age_is_its_plus_group(made):
    _, path = made(at_age=AT_AGE, survey=with_plus(SURVEY[SURVEY.age <= 3], 3))
    assert cells(path, "stam_survey_plus_age")[1:] == [["Spring", 3]]


def test_a_file_named_for_a_table_is_not_passed_over_in_silence(made):
    told, _ = made(at_age=AT_AGE, survey=SURVEY, landings=pd.DataFrame({"when": [1], "tonnes": [3e5]}))
    assert "warning: landings.csv: This was passed over. No years or ages" in told
