"""From the files to the numbers on show, against TMB."""

import pytest
from numpy.testing import assert_allclose

from tests.support.stocks import folder, reference
from tests.support.workbooks import stored

VARIANTS = {
    "base": "stam_seed=1",
    "a_Y_2000": "stam_yield_weight=2000",
    "a_Y_25000": "stam_yield_weight=25000",
    "a_Y_0": "stam_yield_weight=0",
    "F_on_ages_1_2": "stam_first_fished_age=1",
    "plus_group": "stam_plus_group=yes",
    "survey_time_0.2": "stam_survey_time=0.2",
    "survey_ages_1_10": "stam_survey_ages=1,10",
    "power_ages_1_5": "stam_power_ages=1,5",
    "no_power": "stam_power_ages=none",
    "M_0.15": "stam_m=0.15",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cod", "cod_1955_2013"])
def test_new_run_show(xlfish, tmp_path, name):
    xlfish("new", "stam", path := tmp_path / "cod.xlsx", "--from", folder(name))
    xlfish("run", path, "fit", "bootstrap", "--set", "stam_replicates=200")
    summary, expected = xlfish("show", path, "stam_summary").table, reference(f"{name}_by_year.csv")
    assert list(summary) == ["year", "recruits", "biomass", "ssb", "fbar", "yield"]
    assert_allclose(summary, expected[["year", "recruits", "biomass", "ssb", "fbar", "yield_fit"]], 1e-7)
    at_age = reference(f"{name}_by_year_age.csv")
    for table, column in (("stam_numbers", at_age.n), ("stam_f", at_age.f.dropna())):
        assert_allclose(xlfish("show", path, table).table.to_numpy()[:, 1:].T.ravel(), column, 1e-7)
    book = stored(path)
    assert book.value("stam_objective") == pytest.approx(reference(f"{name}_fit.json")["SSR_T"], abs=1e-6)
    assert_allclose(book.table("stam_parameter_table").se.dropna(), reference(f"{name}_parameters.csv").se, 1e-5)
    assert book.value("stam_status").startswith("Done")
    assert not book.errors()


@pytest.mark.slow
def test_the_model_sheet_is_laid_out_as_the_papers(xlfish, cod):
    xlfish("run", cod)
    book = stored(cod)
    sheet = book.book["Model"]
    assert [str(book.area(name)) for name in ("stam_objective", "stam_parameters")] == ["Model!B7", "Model!B10:B79"]
    assert_allclose([sheet[cell].value for cell in ("B2", "B3", "B7")], [208.981354, 89.3397106, 307.272393], 1e-8)
    assert (sheet["B5"].value, sheet["B6"].value) == (204 + 162 + 17, 66)
    greyed = {row[0].value: row[5].value for row in sheet["A10:F79"] if row[5].value != "estimated"}
    assert greyed == {
        "ln alpha SMB age 10": "unused",
        "beta SMB age 8": "fixed at 1",
        "beta SMB age 9": "fixed at 1",
        "beta SMB age 10": "unused",
    }
    blocks = [cell.value[0] for cell in sheet["H"] if isinstance(cell.value, str) and cell.value[1:2] == "."]
    assert "".join(dict.fromkeys(blocks)) == "123456789"


def test_no_variant_is_left_out():
    assert list(reference("cod_variants.csv").variant) == list(VARIANTS)


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_variant(xlfish, cod, variant):
    xlfish("run", cod, "--set", VARIANTS[variant])
    book, expected = stored(cod), reference("cod_variants.csv").set_index("variant").loc[variant]
    summary = book.table("stam_summary")
    assert book.value("stam_objective") == pytest.approx(expected.SSR_T, abs=1e-6)
    assert book.book["Model"]["B6"].value == expected.n_parameters
    found = [
        *(book.value(f"stam_ssr_{part}") for part in ("catch", "survey", "yield")),
        *(summary[quantity].dropna().iloc[-1] for quantity in ("biomass", "ssb", "fbar", "recruits")),
        *book.column("stam_parameters")[-2:],
    ]
    assert_allclose(found, expected.iloc[2:], 1e-6)


@pytest.mark.slow
def test_the_paper_convention_gives_the_reference_replicates(xlfish, cod):
    xlfish("run", cod, "bootstrap", "--set", "stam_convention=paper")
    replicates, expected = xlfish("show", cod, "stam_bootstrap").table, reference("cod_bootstrap_replicates.csv")
    assert_allclose(
        replicates[["replicate", "objective", "a50", "a95", "biomass_2002", "ssb_2002", "fbar_2001", "recruits_2002"]],
        expected,
        1e-5,
    )
    intervals = xlfish("show", cod, "stam_intervals").table
    assert list(intervals) == ["quantity", "year", "estimate", "lower95", "lower50", "median", "upper50", "upper95"]
    percentiles = reference("cod_bootstrap.csv").set_index("quantity")[
        ["estimate", "p2.5", "p25", "p50", "p75", "p97.5"]
    ]
    assert_allclose(
        intervals.set_index(["quantity", "year"]).loc["biomass", 2002], percentiles.loc["b4plus_2002"], 1e-5
    )
