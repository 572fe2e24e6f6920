"""What a Lowestoft file's name, title and type code say of it."""

import pytest

from xlfish.formats.lowestoft_roles import UNCERTAINTY, guess, units_in_title


@pytest.mark.parametrize(
    ("name", "title", "code", "role", "doubt"),
    [
        ("cn.dat", "Mean Weight in Catch", 2, "catch numbers", "Its title speaks of the catch weights"),
        ("cw.dat", "Cod", 4, "catch weights", "Type code 4 stands for the stock weights"),
        ("pf.dat", "Cod", 8, "F before spawning", "Type code 8 stands for the M before spawning"),
        ("cw.dat", "Mean weight in landings", 3, "catch weights", ""),
        ("a.dat", "Proportion of natural mortality before spawning", 2, "M before spawning", ""),
        ("a.dat", "Discard numbers", 2, "discarded numbers", ""),
        ("a.dat", "Fishing mortality", 2, "fishing mortality", ""),
        ("a.dat", "Stock numbers", 2, "stock numbers", ""),
        ("cod-N.txt", "Cod", 2, "stock numbers", ""),
        ("a.txt", "Cod", 27, "fishing mortality", ""),
        ("cod_7f.dat", "Cod", 2, "landed numbers", ""),
        ("PLE7ECN.DAT", "Plaice", 25, "catch numbers", ""),
        ("canum_discards.txt", "Cod", 2, "discarded numbers", ""),
        ("cn_cv.dat", "Cod", 2, UNCERTAINTY, ""),
    ],
)
def test_the_clues(name, title, code, role, doubt):
    found = guess(name, title, code)
    assert (found.role, found.doubt) == (role, doubt)


@pytest.mark.parametrize(
    ("title", "measure", "expected"),
    [
        ("Catch in numbers", "count", []),
        ("Herring (CANUM: Number in thousands), fleet C", "count", ["thousands"]),
        ("Number of individuals (millions)", "count", ["millions"]),
        ("cod catch-at-age - catch.n (units : 10^6 )", "count", ["millions"]),
        ("cod catch-at-age - catch.n (units : 1000 )", "count", ["thousands"]),
        ("Cod 1963-2000 (13/Mar/2018 17:31)", "count", []),
        ("Sole in 7.f,g and VIIf+g, revised by GM (MT)", "mass", []),
        ("Sole in 7f and g: weights (g)", "mass", ["g"]),
        ("Weight in Kg", "mass", ["kg"]),
        ("Landings ('000 t)", "mass", ["thousand tonnes"]),
        ("Plaice (discards, t)", "mass", ["tonnes"]),
    ],
)
def test_the_unit_in_a_title(title, measure, expected):
    assert [unit.name for unit in units_in_title(title, measure)] == expected
