"""The advice and the catch scenarios, through the workbooks of both models."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.forecast import PlainForecast, solve
from tests.support.kept import FAULTS
from tests.support.simulated import elaborate_stock, irregular_stock, write_tidy
from tests.support.stocks import folder
from tests.support.workbooks import FORMAT_1, assert_libreoffice_agrees, stored

HEADINGS = ["basis", "catch", "fbar", "ssb", "ssb_change", "tac_change", "risk"]
FS = {"fmsy": 0.3, "fmsy_lower": 0.2, "fmsy_upper": 0.4, "fp05": 0.45, "flim": 0.8}
UNSEEN = FAULTS.with_name("stocks") / "unseen-class-not-drawn" / "in"


def sets(prefix="stam", **settings):
    return [f"--set={prefix}_{name}={value}" for name, value in settings.items()]


def expected_fs(book, prefix, plain, is_autumn):
    """By the name of each row, in order. None where it is out of reach."""
    year, blim, bpa, trigger, tac = (
        plain.last + 2,
        *(book.value(f"{prefix}_{one}") for one in ("blim", "bpa", "btrigger", "tac")),
    )
    shown, scaled = year + (not is_autumn), f" × SSB ({year}) / Btrigger"

    def reaching(target):
        return solve(lambda f: plain.ssbs(f, is_autumn)[0] - target)

    f = plain.rule(FS["fmsy"], trigger)
    rows = {"MSY approach: Fmsy" + (scaled if f < FS["fmsy"] else ""): f}
    if plain.ssbs(f, is_autumn)[0] < blim:
        rows = (
            {f"MSY approach: SSB ({shown}) = Blim": reaching(blim)}
            if reaching(blim)
            else {"MSY approach: zero catch": 0}
        )
    ranged = {"Fmsy": FS["fmsy"], "Fmsy lower": FS["fmsy_lower"], "Fmsy upper": FS["fmsy_upper"]}
    rows |= ranged | {name + scaled: plain.rule(f, trigger) for name, f in ranged.items() if plain.rule(f, trigger) < f}
    rows |= {"F = 0": 0, "Fpa": FS["fp05"], "Flim": FS["flim"], f"Last F: F = F ({plain.last})": plain.last_f}
    if plain.current_f != plain.last_f:
        rows[f"F = F ({plain.last + 1})"] = plain.current_f
    for name, target in {"Blim": blim, "Bpa": bpa, "MSY Btrigger": trigger}.items():
        rows[f"SSB ({shown}) = {name}"] = reaching(target)
    rows[f"SSB ({shown}) = SSB ({shown - 1})"] = solve(lambda f: np.subtract(*plain.ssbs(f, is_autumn)))
    changes = {"TAC -15%": 0.85, "TAC unchanged": 1, "TAC +15%": 1.15} if tac else {}
    return rows | {name: plain.for_catch(share * tac) for name, share in changes.items()}


def assert_every_row(path, prefix="stam", is_autumn=False):
    book = stored(path)
    plain, table, tac = PlainForecast(book, prefix), book.table(f"{prefix}_scenarios"), book.value(f"{prefix}_tac")
    expected = expected_fs(book, prefix, plain, is_autumn)
    assert [basis.partition(" (out of reach). Even")[0] for basis in table.basis] == list(expected)
    for (_, row), f in zip(table.iterrows(), expected.values(), strict=True):
        if f is None:
            assert "out of reach" in row.basis
            assert row[1:].isna().all()
            continue
        catch, (ssb, before) = plain.future.catch(plain.n, f), plain.ssbs(f, is_autumn)
        found = row[["catch", "fbar", "ssb", "ssb_change"]].tolist()
        assert found == pytest.approx([catch, f, ssb, ssb / before - 1], rel=1e-6, abs=1e-7), row.basis
        assert row.tac_change == pytest.approx(catch / tac - 1, abs=1e-6) if tac else pd.isna(row.tac_change)
        if "landings" in table:
            landed = plain.future.catch(plain.n, f, plain.share)
            assert [row.landings, row.discards] == pytest.approx([landed, catch - landed], rel=1e-6)
    assumed, now = dict(row[:2] for row in book.rows(f"{prefix}_intermediate_year")[1:]), f"({plain.last + 1})"
    found = [value for name, value in assumed.items() if name.endswith(now)][:4]
    assert found == pytest.approx([plain.current_f, plain.current_ssb, plain.current_recruits, plain.current_catch])
    assert book.rows(f"{prefix}_scenario_years")[1] == [plain.last + 2, plain.last + 3 - is_autumn]
    assert book.value(f"{prefix}_prediction_status").startswith("Done")  # so the live options agree with Python
    assert not book.errors()
    return table


@pytest.fixture
def unseen(made_once, tmp_path):
    """Its SSB is about 3,400 t, and its last survey is in its last catch year."""
    settings = sets(replicates=50, blim=1500, bpa=2000, btrigger=2000, tac=900, **FS)
    return shutil.copy(made_once("stam", "--from", UNSEEN, *settings), tmp_path / "x.xlsx")


@pytest.mark.parametrize(
    ("blim", "trigger", "advised"),
    [
        (1500, 2000, "Fmsy"),
        (1500, 5000, "Fmsy × SSB (2014) / Btrigger"),
        pytest.param(3900, 4000, "SSB (2015) = Blim", marks=pytest.mark.slow),
        pytest.param(6000, 7000, "zero catch", marks=pytest.mark.slow),
    ],
)
def test_the_advice_rule_at_each_state_of_the_stock(xlfish, unseen, blim, trigger, advised):
    said = xlfish("run", unseen, "advice", *sets(blim=blim, bpa=trigger, btrigger=trigger))
    table = assert_every_row(unseen)
    assert (list(table), table.basis[0]) == (HEADINGS, f"MSY approach: {advised}")
    assert f"Advised catch in 2014: {table.catch[0]:,.0f} t. " in stored(unseen).book["Advice"]["A2"].value
    assert "provisional" not in said.out + said.err
    assert "too hopeful" not in said.err
    assert stored(unseen).table("stam_ices_points").set_index("point").value[list(FS)].to_dict() == FS


@pytest.mark.slow
def test_both_unseen_year_classes_are_in_the_intervals_and_the_risk(xlfish, unseen):
    xlfish("run", unseen, "advice", *sets(replicates=1000, blim=3300, bpa=3400, btrigger=3400))
    book = stored(unseen)
    option = book.table("stam_option_intervals").set_index(["option", "quantity"]).loc[4, "catch"]
    assert [option.lower95, option.upper95] == pytest.approx([866, 1015], abs=8)
    table = book.table("stam_scenarios").join(book.table("stam_scenario_intervals")).set_index("basis")
    last, at_blim = table.loc["Last F: F = F (2012)"], table.loc["SSB (2015) = Blim"]
    assert [last.catch_low, last.catch_high] == [option.lower95, option.upper95]
    _, beside = (row[1:3] for row in book.book["Advice"].values if row[0] == "Last F × 1")
    assert list(beside) == pytest.approx([option.lower95, option.upper95])
    assert at_blim.risk == pytest.approx(0.5, abs=0.1)
    by_f = table[~table.index.str.match("TAC|Last")].dropna().sort_values("fbar")
    assert by_f.risk.is_monotonic_increasing
    assert (by_f.risk > 0.025).tolist() == (by_f.ssb_low < 3300).tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "advised", "column", "value"),
    [
        ({"rule": "constant catch", "rule_target": 700}, "Harvest rule: constant catch 700 t", "catch", 700),
        ({"rule_target": 0.25, "advice_basis": "advice rule"}, "MSY approach: Fmsy", "fbar", 0.3),
        ({"rule": "ices", "rule_target": 0.35, "rule_trigger": 0}, "Harvest rule: ices 0.35", "fbar", 0.35),
        ({"blim": 6000, "bpa": 7000, "btrigger": 7000, "under_blim": "advice rule"}, "MSY approach: Fmsy ×", "risk", 1),
    ],
)
def test_what_is_advised_follows_the_settings(xlfish, unseen, settings, advised, column, value):
    xlfish("run", unseen, "advice", *sets(show_flim="no", tac_changes="20%; -100", **settings))
    table = stored(unseen).table("stam_scenarios")
    assert table.basis[0].startswith(advised)
    assert table[column][0] == pytest.approx(value)
    assert table.basis.tolist()[-2:] == ["TAC -100%", "TAC +20%"]
    assert "Flim" not in table.basis.tolist()


@pytest.mark.slow
def test_a_harvest_rate_is_averaged_with_the_last_catch(xlfish, unseen):
    xlfish("run", unseen, "advice", *sets(rule="harvest rate", rule_target=0.1, rule_stabiliser=0.25))
    plain, table = PlainForecast(stored(unseen), "stam"), stored(unseen).table("stam_scenarios")
    assert table.basis[:2].tolist() == ["Harvest rule: harvest rate 0.1", "MSY approach: Fmsy"]
    assert table.catch[0] == pytest.approx(0.75 * 0.1 * np.dot(plain.n, plain.future.w) + 0.25 * plain.current_catch)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["autumn", "overruled", "blind", "closed"])
def test_odd_stocks_equal_plain_loops(xlfish, office, tmp_path, case):
    stock, settings, _ = irregular_stock(5) if case == "closed" else elaborate_stock(1 if case != "overruled" else 2)
    changes = {"m_before_spawning": 0.3}
    if case in ("autumn", "overruled"):
        changes = {"m_before_spawning": 0.67, "current_f": 0.2} | (
            {"ssb_year": "year after"} if case != "autumn" else {}
        )
    if case == "blind":  # nothing sees the youngest age, so two of the model's year classes are unknown
        hidden = np.where(np.arange(len(stock.ages)) < 2, np.nan, 1)
        surveys = tuple(replace(one, index=one.index * hidden) for one in stock.surveys if one.is_by_age)
        stock = replace(stock, surveys=surveys, catch=np.where(stock.ages > stock.ages[0], stock.catch, np.nan))
        changes |= {"recruit_years": 4}
    ages = sets(ages=f"{stock.ages[0]},{stock.ages[-1]}")
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", write_tidy(stock, settings, tmp_path / "tidy"), *ages)
    xlfish("run", path, *sets(**changes))
    ssb, catch = (stored(path).table("stam_summary")[name].dropna() for name in ("ssb", "yield"))
    limits = {"blim": ssb.iloc[-1] / 2, "bpa": ssb.iloc[-1], "btrigger": 3 * ssb.iloc[-1], "tac": catch.mean()}
    xlfish("run", path, "advice", *sets(replicates=20, **limits, **FS))
    assert "Btrigger" in assert_every_row(path, is_autumn=case == "autumn").basis[0]
    if case == "blind":
        assert stored(path).table("stam_recruit_errors").seen.tolist()[-3:] == ["yes", "no", "no"]
        assert_libreoffice_agrees(office, path)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "shrinks"), [("stam", "yes"), ("statespace", "no")])
def test_north_sea_cod_has_landings_and_discards_and_exports_its_summary(xlfish, tmp_path, model, shrinks):
    settings = sets(model, fbar_ages="2,4", replicates=100, blim=118_000, bpa=165_000, btrigger=185_000, **FS)
    xlfish("new", model, path := tmp_path / "x.xlsx", "--from", folder("lowestoft/north_sea_cod"), *settings)
    said = xlfish("run", path, "advice")
    assert f"enter {model}_tac" in said.out
    assert "the advice is too hopeful" in said.err
    assert list(assert_every_row(path, model)) == [*HEADINGS, "landings", "discards"]
    assert stored(path).value(f"{model}_shrink_recruits") == shrinks

    xlfish("run", path, "export", "--out", out := tmp_path / "out")
    graphs, book = pd.read_csv(out / "results" / "standard_graphs.csv").set_index("Year"), stored(path)
    limits = book.table(f"{model}_intervals").set_index(["quantity", "year"])
    names = {"recruits": "Recruitment", "biomass": "TBiomass", "ssb": "StockSize", "fbar": "FishingPressure"}
    for quantity, name in names.items():
        found = graphs.loc[2014, [f"Low_{name}", name, f"High_{name}"]].tolist()
        assert found == pytest.approx(limits.loc[(quantity, 2014), ["lower95", "estimate", "upper95"]].tolist())
    caught, landed, discarded = (
        np.loadtxt(folder("lowestoft/north_sea_cod") / f"{name}.dat", skiprows=5)[-1] for name in ("cn", "lf", "dw")
    )
    assert graphs.Discards[2014] == pytest.approx(caught * (1 - landed) @ discarded, rel=0.005)
    assert graphs.Catches[2014] == pytest.approx(graphs.Landings[2014] + graphs.Discards[2014])

    assert "warning: lf" not in xlfish("new", model, back := tmp_path / "back.xlsx", "--from", out).err
    for name in ("landed_fraction", "landed_weight", "catch_weight", "tac_changes"):
        assert stored(back).rows(f"{model}_{name}") == book.rows(f"{model}_{name}")


@pytest.mark.slow
def test_the_standard_graphs_hold_nothing_stale(xlfish, unseen, tmp_path):
    graphs = tmp_path / "out" / "results" / "standard_graphs.csv"
    xlfish("run", unseen, "bootstrap", "export", "--out", tmp_path / "out")
    assert pd.read_csv(graphs).Low_StockSize.notna().all()
    xlfish("run", unseen, "export", *sets(seed=2), "--force", "--out", tmp_path / "out")
    assert pd.read_csv(graphs).filter(regex="Low|High|Landings|Discards").isna().all(axis=None)
    assert pd.read_csv(graphs).StockSize.tolist() == pytest.approx(stored(unseen).table("stam_summary").ssb.tolist())
    xlfish("run", unseen, "export", *sets(m=0.3), "--force", "--out", tmp_path / "out")
    assert not graphs.exists()


@pytest.mark.slow
def test_a_provisional_blim_and_late_discards_are_told_of(xlfish, unseen):
    said = xlfish("run", unseen, "advice", *sets(blim="none", bpa="none", btrigger="none", landed_fraction=0.5))
    assert "Blim is provisional" in said.err
    assert "Press Rebuild to get them" in said.err
    assert all("provisional" in stored(unseen).book["Advice"][cell].value for cell in ("A2", "A4"))


@pytest.mark.slow
def test_a_released_workbook_keeps_its_options_until_and_after_rebuild(xlfish, tmp_path):
    path = shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path / "old.xlsx")
    assert "Rebuild adds the advised catch" in xlfish("run", path, "advice").out
    xlfish("run", path, "rebuild", "fit", "--out", new := tmp_path / "new.xlsx")
    assert stored(new).value("stam_shrink_recruits") == "no"
    pd.testing.assert_frame_equal(
        *(stored(one).table("stam_catch_options") for one in (path, new)), rtol=1e-6, check_dtype=False
    )


@pytest.mark.parametrize("changes", ["15, up", "-101", "1,2,3,4,5,6,7,8"])
def test_changes_of_tac_that_cannot_be_read_are_refused(refused, unseen, changes):
    assert "different percentages" in refused("run", unseen, "check", *sets(tac_changes=changes))
