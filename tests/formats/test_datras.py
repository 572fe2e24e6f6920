"""The DATRAS reader on small files, in every form and with every fault."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_equal

from tests.support.exchange import CA, EXCHANGE, HH, HL, zipped
from tests.support.survey import tables
from xlfish.formats.datras import exchange_files, files, read_datras
from xlfish.methods import survey
from xlfish.report import Report, XlfishError

NEW_NAMES = {
    "RecordType": "RecordHeader", "Ship": "Platform", "StNo": "StationName", "HaulNo": "HaulNumber",
    "TimeShot": "StartTime", "HaulDur": "HaulDuration", "ShootLat": "ShootLatitude", "ShootLong": "ShootLongitude",
    "StatRec": "StatisticalRectangle", "Depth": "BottomDepth", "HaulVal": "HaulValidity", "GearExp": "GearExceptions",
    "StdSpecRecCode": "StandardSpeciesCode", "SpecCodeType": "SpeciesCodeType", "SpecCode": "SpeciesCode",
    "SpecVal": "SpeciesValidity", "ValidAphiaID": "Valid_Aphia", "TotalNo": "TotalNumber", "LngtCode": "LengthCode",
    "SubFactor": "SubsamplingFactor", "LngtClass": "LengthClass", "HLNoAtLngt": "NumberAtLength",
    "CANoAtLngt": "NumberAtLength", "PlusGr": "AgePlusGroup", "IndWgt": "IndividualWeight",
    "AgeRings": "IndividualAge",
}  # fmt: skip
OLD_NAMES = {"LngtClass": "LngtClas", "CANoAtLngt": "NoAtALK", "AgeRings": "Age", "GearExp": "GearEx"}
OBUS_NAMES = NEW_NAMES | {"AgeRings": "Age", "ValidAphiaID": "aphia"}


def without_aphia(table):
    return "".join(line.rsplit(",", 1)[0] + "\n" for line in table.splitlines())


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def run(*contents, species="cod", quarter=1, report=None, **options):
        folder = tmp_path_factory.mktemp("datras")
        for name, data in zip("abcdef", contents, strict=False):
            data = data.encode() if isinstance(data, str) else data
            (folder / f"{name}.{'zip' if data.startswith(b'PK') else 'csv'}").write_bytes(data)
        return read_datras([folder], species, quarter, report or Report(), **options)

    return run


def test_the_three_tables(read):
    report = Report()
    found = read(zipped(EXCHANGE), report=report)
    # Two countries have the same ship and haul number.
    names = ["2010:1:DEN:74E9:GOV:7:1", "2010:1:NOR:74E9:GOV:7:1", "2010:1:NOR:HAV:GOV:-9:2"]
    hauls = {
        "haul": names, "year": [2010] * 3, "ship": ["74E9", "74E9", "HAV"], "gear": ["GOV", "GOV-B", "GOV"],
        "rectangle": ["37E9", "44E1", "39F3"], "longitude": [-0.5, -9, np.nan], "latitude": [54.25, 57.75, 55.1],
        "depth": [50, np.nan, 60], "hour": [7 + 44 / 60, 0.25, np.nan], "duration": [30, 20, 30],
        "validity": ["V", "V", "I"], "recording": ["1"] * 3, "data_type": ["C", "R", "unknown"],
    }  # fmt: skip
    lengths = {
        "haul": names[:2], "length_mm": [230, 235], "width_mm": [10, 1], "number": [9.85, 4], "raising": [1, 2.5],
        "validity": ["1", "1"],
    }  # fmt: skip
    fish = {
        "haul": [names[0], "2010:1:NOR:74E9:GOV:-9:-9", names[1]], "length_mm": [230, 305, 235], "width_mm": [10, 5, 1],
        "age": [0, np.nan, 5], "plus": [False, False, True], "number": [2, 1, 1], "weight": [110.5, 300, np.nan],
    }  # fmt: skip
    assert_equal([found.hauls, found.lengths, found.fish], [hauls, lengths, fish])
    assert [message.text for message in report.messages] == [
        "Passed over as of other quarters: 1 HH record, 1 HL record."
    ]
    catches = survey.select(*tables(found), survey.Settings(without=frozenset({"depth"})), report)
    assert catches.total.tolist() == [9.85 / 2, 10]


@pytest.mark.parametrize("species", ["126436", 126436.0, 164712, " Cod", "gadus  morhua"])
@pytest.mark.parametrize("text", [EXCHANGE, HH + without_aphia(HL) + without_aphia(CA)], ids=["new", "old"])
def test_a_common_species_by_any_name_finds_both_code_types(read, species, text):
    assert read(text, species=species).lengths["number"].tolist() == [9.85, 4]


@pytest.mark.parametrize("species", [127137, 172877])
def test_an_uncommon_species_by_either_code(read, species):
    assert read(EXCHANGE, species=species).lengths["number"].tolist() == [5, 2]
    older = (HH + without_aphia(HL)).replace("2010", "1990")
    assert read(older, EXCHANGE, species=species).lengths["number"].tolist() == [5, 2, 5, 2]
    report = Report()
    assert len(read(older, without_aphia(CA), species=species, report=report).lengths["number"]) == 1
    assert "Any of this species are missed" in report.messages[0].text


def test_a_file_refused_for_its_headings_is_not_also_said_to_be_empty(read):
    report = Report()
    with pytest.raises(XlfishError, match="no column headed AgeRings"):
        read(HH + HL, zipped(CA.replace("AgeRings", "Rings")), report=report)
    assert not report.warnings


@settings(max_examples=60)
@given(
    st.integers(0, 10**6),
    st.sampled_from([{}, NEW_NAMES, OLD_NAMES, OBUS_NAMES]),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sets(st.sampled_from(["apart", "zip", "quotes", "title", "padded", "no type", "upper", "gaps"])),
)
def test_every_form_of_the_file_reads_the_same(read, seed, names, separator, ending, encoding, forms):
    shuffle, texts = random.Random(seed).sample, []
    for table in shuffle([HH, HL, CA], 3):
        header, *rows = (line.split(",") for line in table.splitlines())
        header = [names.get(name, name).upper() if "upper" in forms else names.get(name, name) for name in header]
        columns = [*range("no type" in forms, len(header))]
        columns, lines = shuffle(columns, len(columns)), []
        for row in [header, *shuffle(rows, len(rows))]:
            cells = [row[at].replace(".", ",") if separator == ";" and row[at] != "." else row[at] for at in columns]
            cells = [f'"{cell}"' if "quotes" in forms else cell for cell in cells] + [""] * 3 * ("padded" in forms)
            lines += [separator.join(cells), *[separator * len(cells)] * ("gaps" in forms)]
        texts.append(ending.join(["Nordsøen"] * ("title" in forms) + lines))
    contents = [text.encode(encoding) for text in (texts if "apart" in forms else [ending.join(texts)])]
    assert_equal(vars(read(*(map(zipped, contents) if "zip" in forms else contents))), vars(read(EXCHANGE)))


@pytest.mark.parametrize(
    ("contents", "options", "message"),
    [
        ([EXCHANGE], {"species": 999}, r"no lengths of species 999 .* 126436 \(cod\), 127137"),
        ([EXCHANGE], {"species": "hadock"}, "Did you mean haddock"),
        ([EXCHANGE], {"species": None}, r"Choose a species.*126436 \(cod\)"),
        ([EXCHANGE], {"quarter": 2}, r"no hauls in quarter 2.* 1 \(3 hauls\), 3 \(1 haul\)"),
        ([EXCHANGE], {"quarter": None}, "Choose a quarter"),
        ([EXCHANGE], {"most_rows": 2}, "would fill 3 rows"),
        ([HL, CA], {}, "no HH records"),
        ([EXCHANGE, HH.replace("2010", "2011")], {}, "no HL records of any species for 2011"),
        ([zipped(EXCHANGE)[:-30]], {}, "a.zip is cut short"),
        ([EXCHANGE[:-25]], {}, "a.csv, line 15: This line has 11 values under 17"),
        ([EXCHANGE.replace("9.85", "9,85")], {}, "line 7: This line has 18 values"),
        ([EXCHANGE, zipped(EXCHANGE)], {}, r"b.zip, line 2: Haul 2010:1:DEN.* twice.*a.csv, line 2"),
        ([HH + HH.splitlines()[1] + "\n" + HL + CA], {}, "line 6: Haul .* twice"),
        ([HH, HL, HL, CA], {}, "twice: its HL records"),
        ([EXCHANGE.replace("SubFactor", "Other")], {}, "line 6: The HL records have no column headed SubFactor"),
        ([EXCHANGE.replace("TotalNo", "SubFactor")], {}, "two columns for SubFactor"),
        ([EXCHANGE.replace("9.85", "many")], {}, 'line 7: HLNoAtLngt must be a number, but found the text "many"'),
        ([EXCHANGE.replace("0744", "0774")], {}, "line 2: TimeShot must be hhmm"),
        ([EXCHANGE.replace("HL,1,DEN", "HL,,DEN")], {}, "line 7: Quarter must be 1 to 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, contents, options, message):
    with pytest.raises(XlfishError, match=message):
        read(*contents, **options)


def test_a_zip_that_unpacks_too_large_is_refused(read, monkeypatch):
    monkeypatch.setattr(files, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(XlfishError, match="unpacks to over"):
        read(zipped(EXCHANGE))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (EXCHANGE.replace("37E9", "3.70E+10").replace("44E1", "440"), 2, "2 rectangle codes"),
        (EXCHANGE.replace(",1,23,9.85", ",9,23,9.85"), 7, 'LngtCode "9"'),
        (HH + HL + HL.splitlines()[1] + "\n" + CA, 12, "cannot be told from an earlier one"),
    ],
    ids=["mangled rectangles", "length code", "repeated line"],
)
def test_warnings(read, text, line, message):
    report = Report()
    assert read(text, report=report).hauls["rectangle"].tolist() == ["37E9", "44E1", "39F3"]
    (warning,) = [told for told in report.messages if told.level == "warning"]
    assert message in warning.text and warning.place == f"a.csv, line {line}"


def test_a_year_without_the_species_is_a_year_of_zeros(read):
    found = read(EXCHANGE, (HH + HL).replace("2010", "2011").replace("126436", "126437"))
    assert (len(found.hauls["haul"]), len(found.lengths["haul"])) == (6, 2)


def test_other_files_are_told_apart(tmp_path):
    (tmp_path / "settings.csv").write_text("name,value\nsurvey_quarter,1\n")
    assert not exchange_files([tmp_path])
    (tmp_path / "exchange.csv").write_text(EXCHANGE)
    told = []
    assert [path.name for path in exchange_files([tmp_path])] == ["exchange.csv"]
    read_datras([tmp_path], "cod", 1, Report(), lambda *step: told.append(step[1:]))
    assert told == [(0, 2), (1, 2), (2, 2)]


@pytest.mark.slow
def test_fuzzed_files_are_read_or_refused_in_plain_words(read):
    chance, outcomes = random.Random(6), set()
    scraps = [b"", b",", b"\n", b'"', b"\0", b"\xff", b"-9", b"1e999", b"9" * 400, b"HaulNo", b";", "²٣".encode(), b"-"]
    for case in range(600):
        data = bytearray(zipped(EXCHANGE) if case % 4 == 0 else EXCHANGE.encode())
        for _ in range(chance.randint(1, 3)):
            at, scrap = chance.randrange(len(data)), chance.choice(scraps)
            data[at : at + chance.choice([0, 1, len(scrap), 60])] = scrap
        try:
            catches = survey.select(*tables(read(bytes(data))), survey.Settings(), Report())
        except XlfishError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert np.isfinite(catches.total).all() and catches.total.min() >= 0
    assert outcomes == {"read", "refused"}


def test_a_categorys_weight_counts_once_and_aged_fish_are_not_needed(read):
    head, first, _, second, *_ = HL.splitlines()
    rows = [f"{first},1,500", f"{first.replace(',23,', ',24,')},1,500", f"{first},2,1200", f"{second},1,-9"]
    found = read(HH + "\n".join([f"{head},CatIdentifier,CatCatchWgt", *rows, ""]))
    assert_equal(found.catches["weight"], [1.7, np.nan])
    assert not len(found.fish["haul"])
