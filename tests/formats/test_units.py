"""Units and labels, as people spell them."""

import pytest

from xlfish.formats.finding.labels import Age, age_in, is_mark, is_summary, period_in, year_in
from xlfish.formats.units import KNOWN, units_in


@pytest.mark.parametrize(
    ("measure", "size", "texts"),
    [
        (
            "count",
            1e3,
            "Catch ('000)|catch (000s)|x1000|N x 1 000|Numbers*10**-3|10^3|10³|1000|in 1000s|1,000s of fish",
        ),
        ("count", 1e3, "catch_thousands|in thousands of fish|(000's)|1e+03|thousands of individuals"),
        ("count", 1e6, "Catch in numbers (millions)|10^6|x10^6|(10⁶)|1e6|Mill.|'000 000|CatchMillions"),
        ("count", 1e9, "billions|10^9"),
        ("count", 1e4, "10^4|tens of thousands"),
        ("count", 1, "Catch (individuals)|catch (fish)"),
        ("count", None, "Catch in numbers|1990-2000|Table 2000|'000 t|thousand tonnes|in 2000|Area 1000b|20000"),
        ("mass", 1e-3, "Weight (g)|weight_g|grams|in grammes"),
        ("mass", 1, "LiveWeightKG|kg|Mean weight [Kg]|kilograms"),
        ("mass", 1e3, "Landings (t)|tonnes|landings_mt|metric tons|'000 kg"),
        ("mass", 1e6, "'000 t|kt|thousand tonnes|(000s mt)|1000 t|10^3 t|x1000 tonnes"),
        ("mass", 453.59237, "thousands of pounds|'000 lbs"),
        ("mass", None, "e.g. cod|Table T1|don't use|Catch at age|Area 4.g1|Cod in 7.e-g|Division 7g|0-gr|Subarea 4T"),
        ("length", 10, "Length_cm|length (cm)"),
        ("time", 60, "duration_h|Tow time (hours)"),
        ("share", 0.01, "Maturity (%)|% mature|percent mature"),
    ],
)
def test_units(measure, size, texts):
    for text in texts.split("|"):
        assert [unit.size for unit in units_in(text, measure)] == ([size] if size else []), text


def test_each_unit_is_known_by_its_own_name():
    for unit in KNOWN:
        assert units_in(unit.name, unit.measure) == [unit]


def test_years():
    for text in (
        2008.0,
        "2008",
        "2008*",
        "2008/09",
        "2008-2009",
        "2008/9",
        "X2008",
        "2008 1)",
        "2008¹",
        "2008 (prov.)",
    ):
        assert year_in(text) == 2008, text
    assert year_in("1999/00") == 1999
    for text in ("2008-2012", "2008/10", 2008.5, "20O8", 208.0, True, None):
        assert year_in(text) is None, text
    assert period_in("1963-80") == period_in("1963–1980") == range(1963, 1981)


def test_ages():
    for text in (3.0, "3", "Age 3", "age-3", "WR 3", "3 wr", "3-group", "a3", "X3", "3 yrs", "Age_3", "3*"):
        assert age_in(text) == Age(3), text
    for text in ("10+", "10 +", "Age 10+", "WR 10+", "X10.", ">=10", "≥10", ">9", "10plus", "+10", "10 and older"):
        assert age_in(text) == Age(10, True), text
    for text in ("3-5", -3.0, 3.5, "Q3", "3 cm", 2008.0, "", True):
        assert age_in(text) is None, text


def test_marks_and_totals():
    assert all(map(is_mark, (".", "-", "--", "ND", "n.d.", "n/a", "NA", "…", "no survey")))
    assert not any(map(is_mark, ("0", "north", "N", "x")))
    assert all(map(is_summary, ("Total", "TOTAL:", "Mean 2010-2019", "Trawl Total", "5-year average", "Grand Total")))
    assert not any(map(is_summary, ("Mean weight", "Total landings", "Summer", "all", "Minch")))
