"""What a table is taken for, and which of two rivals wins."""

import pytest

from tests.support.kept import (
    AGES,
    CATCH,
    INDEX,
    LANDINGS,
    WEIGHT,
    C,
    W,
    block,
    by_year,
    gathered,
    scaled,
    warnings_of,
)
from xlfish.formats.text import to_csv
from xlfish.report import XlfishError


@pytest.mark.parametrize(
    ("table", "titles"),
    [
        ("catch", "Catch numbers, with discards|CANUM|Table 4.2a. Cod in 4. Landings numbers at age|Commercial CAA"),
        ("catch", "Estimated total catch-at-age (from length samples)|Numbers caught|West of Scotland cod: catch"),
        ("catch_weight", "Mean weight in the catch|WECA|North Sea stock. Mean weights at age in the landings (kg)"),
        ("catch_weight", "Catch mean weights, weighted by numbers|Fishery WAA|catch.wt|Average weight of fish caught"),
        (
            "stock_weight",
            "weight at age in stock|Stock weights (from the spring survey)|SSB weights|WEST|Jan 1 weights",
        ),
        ("maturity", "Proportion mature|Maturity ogive used for SSB|Survey maturity at age|Prop. mat."),
        ("m", "Natural mortality M|M|M at age|Table 5. M|Natural mortality from the multispecies model|natmort"),
        ("f_before_spawning", "Proportion of F before spawning|harvest.spwn|Fishing mortality before spawning"),
        ("m_before_spawning", "Proportion of natural mortality before spawning|m.spwn"),
        ("survey", "IBTS Q1|Stratified mean catch per tow at age|NEFSC spring|Tuning fleet 1|Abundance indices|CPUE"),
        ("survey", "Survey numbers per hour (CV in brackets)|Acoustic estimates|Catch numbers in the autumn survey"),
        (
            None,
            "Fishing mortality (M = 0.2)|F|survey weights|survey CV|Catch (CV)|catch residuals|Stock numbers at age",
        ),
        (None, "Mean length in the catch|Numbers aged in the catch|Predicted catch|Log catch ratios|Catch at age (t)"),
        (
            None,
            "Survey mean size at age (cm)|Survey otoliths read|Liver index|Proportion immature|Discard ogive|exp(-M)",
        ),
        (None, "Natural mortality per quarter|M/2|ln(catch)|Discards at age (% of catch)"),
        (None, "Numbers at age|Selectivity|Total mortality|Catch and survey|Biomass at age|Sex ratio|Sex M"),
    ],
)
def test_a_block_is_known_by_its_title(tmp_path, table, titles):
    shares = scaled(INDEX, 0.005)
    for title in titles.split("|"):
        tables = {"other.csv": [[title], *block(shares)], **({} if table == "catch" else {"catch.csv": C})}
        for name, rows in tables.items():
            (tmp_path / name).write_text(to_csv(rows))
        data, sources = gathered(tmp_path)
        assert {one.place: one.taken_for for one in sources.readings}["other.csv"] == (
            f"stam_{table}" if table else ""
        ), title
        assert list(data[table].values()) == list(shares.values()) if table else "other.csv" in warnings_of(sources)


def test_rivals(read):
    other = block(scaled(CATCH, 2))
    for name, options in (("Catch (old)", {}), ("Catch numbers 2", {"hidden": ["Catch numbers 2"]})):
        data, warned = read({"Cod catch": C, name: other}, **options)
        assert (data, "passed over for those of in.xlsx, sheet Cod catch" in warned) == ({"catch": CATCH}, True)
    with pytest.raises(XlfishError, match="Both tables were taken for stam_catch"):
        read({"Catch north": C, "Catch south": other})
    with pytest.raises(XlfishError, match=r'"maturity", this is stam_maturity; but by its title, .* stam_catch_weight'):
        read({"catch": C, "maturity": [["Catch weights"], *W]})
    assert "speaks of haddock" in read({"Cod catch": C, "Haddock catch weights": W})[1]


def test_a_table_that_is_only_doubtfully_wanted_does_not_stop_the_import(read):
    fish = [["trip", "year", "age", "weight"], *([f"T{at}", 2008, 3, 1.5 + at] for at in range(5))]
    data, warned = read({"catch": C, "Samples": fish})
    assert (data, "in.xlsx#Samples!A1:D6: This was passed over" in warned) == ({"catch": CATCH}, True)


def test_earlier_versions_give_way(read):
    m = [["Age", *AGES], ["M", *[0.3] * 5], ["M (old)", *[0.2] * 5]]
    data, _ = read({"catch": C, "Biology": m, "IBTS": block(INDEX), "S": [["Survey, 2019 assessment"], *C]})
    assert (data["m"][2008,][1], len(data["survey"])) == (0.3, 6)


def test_working_sheets_give_way_to_the_data(read):
    working = {
        "YPR": [["Yield per recruit"], ["Age", "M", "Catch weight"], *([age, 0.2, age] for age in AGES)],
        "Results": by_year(scaled(LANDINGS, 0.85), "Landings"),
        "STF": [["Catch at status quo"], C[0], [2014, *C[1][1:]], [2015, *C[2][1:]]],
        "Chart": [["IBTS index, mean standardised"], *block(scaled(INDEX, 0.1))],
    }
    sheets = {
        "catch": C,
        "Weight at age": W,
        "IBTS": block(INDEX),
        "Biology": [["Age", "M (Lorenzen)"], *([age, 0.5] for age in AGES)],
    }
    sheets["Nominal"] = [["Landings (t)"], *by_year(LANDINGS, "Total")]
    data, _ = read(working | sheets)
    assert data == read(sheets)[0]
    assert (data["catch"], data["catch_weight"], data["landings"], data["m"][2008,][1]) == (
        CATCH,
        WEIGHT,
        LANDINGS,
        0.5,
    )


def test_a_sheet_of_stock_weights_may_be_a_surveys(read):
    sheets = {"catch": C, "stock weights": [["Mean weights from the spring survey"], *W]}
    assert read(sheets | {"Notes": [["Weights in the 2010 report were in grams."]]}) == (
        {"catch": CATCH, "stock_weight": WEIGHT},
        "",
    )
