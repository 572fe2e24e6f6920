import pytest

from tests.support.exchange import CA, EXCHANGE, HH, HL, zipped
from tests.support.workbooks import Opened, long_table
from xlfish.kit.running import long_tables as large

COD = ("--set", "survey_species=cod", "--set", "survey_quarter=1")
PLAIN = {
    "a.csv": "Hauls\n\nHaul;Year;Longitude;Latitude;Duration;Rectangle\n01;2010;-6,5;57,7;30;44E3\n",
    "b.csv": "haul,length_mm,number\n01,230,9.85\n",
    "c.csv": "haul,length_mm,age,number\n01,230,1,2\n",
}


@pytest.fixture
def new(tmp_path):
    """The command that imports these files."""

    def command(files):
        (folder := tmp_path / "files").mkdir()
        for name, contents in files.items():
            (folder / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return "new", "survey", tmp_path / "x.xlsx", "--from", folder

    return command


@pytest.mark.slow
def test_datras_with_a_grid_and_settings_beside_it(xlfish, refused, new):
    files = {
        "hh.zip": zipped(HH),
        "hl.txt": HL.encode("utf-16"),
        "ca.csv": CA,
        "notes.zip": zipped("x,y\n1,2\n"),
        "grid.csv": "longitude,latitude,depth,subarea\n0,55,40,03\n",
        "settings.csv": "name,value\nsurvey_species,164712\nsurvey_quarter,1\nsurvey_valid_hauls,V,I\n",
    }
    path = (command := new(files))[2]
    assert "notes.zip: No DATRAS records" in xlfish(*command).err
    book = Opened(path)
    assert list(book.table("survey_all_hauls").rectangle) == ["37E9", "44E1", "39F3"]
    assert list(book.table("survey_fish").plus.fillna("")) == ["", "", "yes"]
    assert book.rows("survey_grid")[1] == [0, 55, 40, None, "03"]
    assert "data type is not" in xlfish("run", path, "check", "--set", "survey_species=Cod").err
    for setting in ("survey_species=haddock", "survey_quarter=3"):
        assert "holds species 126436 (cod) in quarter 1" in refused("run", path, "--set", setting)


@pytest.mark.slow
def test_plain_tables_of_one_haul(xlfish, refused, new):
    xlfish(*(command := new(PLAIN)), "--set", "survey_ages=1,2")
    assert "FAILED  Enough hauls" in xlfish("run", path := command[2]).out
    assert long_table(path, "survey_hauls")[["haul", "rectangle", "total", 1]].to_numpy().tolist() == [
        ["01", "44E3", 9.85, 9.85]
    ]
    assert list(long_table(path, "survey_index")["index"]) == [9.85, 0]
    assert "needs to know when the survey is" in refused("run", path, "export")
    assert "5 peels of 1 year" in refused("run", path, "retro")


@pytest.mark.parametrize(
    ("files", "settings", "words"),
    [
        ({"x.csv": EXCHANGE}, (), "Choose a species. The files hold, the most recorded first: 126436 (cod), 127137"),
        ({"x.csv": EXCHANGE}, (*COD, "--set", "survey_quarter=2"), "The files hold quarter 1 (3 hauls), 3 (1 haul)"),
        ({"x.csv": EXCHANGE}, (*COD, "--set", "survey_ages=0,70"), "the limit is 60"),
        ({"x.csv": HH + CA}, COD, "no HL records"),
        ({"x.zip": zipped(EXCHANGE)[:300]}, COD, "x.zip is cut short"),
        ({"x.csv": EXCHANGE, "y.zip": zipped(EXCHANGE)}, COD, "is given twice"),
        ({"x.csv": EXCHANGE, **PLAIN}, COD, "There are DATRAS files, and also a.csv"),
        ({**PLAIN, "d.csv": PLAIN["b.csv"]}, (), "d.csv, line 2: Haul 01 is also in b.csv"),
        (
            {**PLAIN, "c.csv": "haul,size,age\n01,23,1\n"},
            (),
            "c.csv was taken for survey_fish, but has no column for len",
        ),
        ({**PLAIN, "b.csv": "haul,length_mm,number\n01,230,-1\n"}, (), "b.csv, line 2"),
    ],
)
def test_bad_files(refused, new, files, settings, words):
    assert words in refused(*new(files), *settings)


def test_a_sheet_that_would_overflow(refused, new, monkeypatch):
    monkeypatch.setattr(large, "MOST_ROWS", 102)
    assert "would fill 3 rows, and a sheet has room for 2" in refused(*new({"x.csv": EXCHANGE}), *COD)
