"""Against statsmodels' formulas, refitted the slow way."""

import contextlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from xlfish.methods.forecast import Series, Settings, forecast
from xlfish.methods.forecast.review import unpredicted
from xlfish.methods.forecast.simulate import pink_like
from xlfish.methods.forecast.terms import Parser
from xlfish.report import XlfishError

MODELS = {"a": "CPUE", "b": "CPUE + Temp_20m", "c": "CPUE + SST_May", "d": "log(CPUE) + odd"}


@pytest.mark.parametrize(
    ("terms", "formula"),
    [
        ("x + z", "x + z"),
        ("1", "1"),
        ("log(x) + sqrt(z) + z^2", "np.log(x) + np.sqrt(z) + I(z**2)"),
        ("x - 1", "x - 1"),
        ("0 + regime + x", "0 + regime + x"),
        ("x*regime", "x*regime"),
        ("x:regime", "x:regime"),
        ("odd*x + category(size)", "odd*x + C(size)"),
        ("even(year):z", "I(1 - odd):z"),
        ("log(lag(y, 2)) + lag(x)", "np.log(y2) + x1"),
    ],
)
@pytest.mark.parametrize("logged", [True, False])
def test_every_form_of_term(terms, formula, logged):
    random = np.random.default_rng(3)
    years = np.delete(np.arange(1980, 2022), 11)
    data = pd.DataFrame({name: random.uniform(1, 9, len(years)) for name in "xyz"}, years)
    data = data.assign(
        year=years, regime=random.choice(["cold", "mild", "warm"], len(years)), size=random.integers(1, 4, len(years))
    )
    data.loc[2021, "y"], data.loc[1985, "z"] = np.nan, np.nan
    columns = {name: np.array(list(values), str if name == "regime" else float) for name, values in data.items()}
    settings = Settings("y", logged, frozenset({1995}))
    result = forecast(Series(years, columns), {"m": terms}, settings)

    data = data.assign(odd=years % 2, y2=data.y.reindex(years - 2).to_numpy(), x1=data.x.reindex(years - 1).to_numpy())
    back, formula = np.exp if logged else np.asarray, f"{'np.log(y)' if logged else 'y'} ~ {formula}"
    training = data.drop([1995, 2021])
    whole, ours = smf.ols(formula, training).fit(), result.models["m"]
    assert_allclose(sorted(ours.coefficients), sorted(whole.params), 1e-8)
    assert_allclose(sorted(ours.p_values), sorted(whole.pvalues), 1e-6)
    influence = whole.get_influence()
    assert_allclose(ours.cooks_distance[ours.rows], influence.cooks_distance[0], 1e-7)
    assert_allclose(ours.leverage[ours.rows], influence.hat_matrix_diag, 1e-8)
    if not terms.startswith("0 +"):  # statsmodels finds the intercept that the categories add up to; R does not
        assert ours.adjusted_r_squared == pytest.approx(whole.rsquared_adj, abs=1e-9)
    limits = whole.get_prediction(data.loc[[2021]]).summary_frame(alpha=0.2).iloc[0]
    assert_allclose(
        np.array(result.ahead[0].models)[1:, 0], back(limits[["mean", "obs_ci_lower", "obs_ci_upper"]]), 1e-8
    )

    def error(year, rows):
        return data.y[year] - back(smf.ols(formula, rows).fit().predict(data.loc[[year]]).iloc[0])

    one_step = np.array([error(year, training.loc[: year - 1]) for year in range(2016, 2021)])
    relative = one_step / data.y.loc[2016:2020]
    expected = {
        "mape_one_step": relative.abs().mean(),
        "mpe": relative.mean(),
        "me": one_step.mean(),
        "mae": np.abs(one_step).mean(),
        "rmse": np.sqrt(np.mean(one_step**2)),
    }
    if logged:
        expected["mape_loocv"] = np.mean(
            [abs(error(year, training.drop(year))) / data.y[year] for year in whole.fittedvalues.index]
        )
    assert {name: result.measures[name][0] for name in expected} == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_units_change_no_rank_and_no_weight(seed):
    series, _ = pink_like(seed)
    scaled = Series(
        series.years,
        {**series.columns, "Harvest": series.columns["Harvest"] * 1e6, "SST_May": series.columns["SST_May"] * 1e9},
    )
    one, other = (forecast(each, MODELS, Settings("Harvest")) for each in (series, scaled))
    for name in ("mase", "wmape", "mape_loocv", "mape_one_step"):
        assert_allclose(one.measures[name], other.measures[name], 1e-8)
    assert_allclose(one.ahead[0].weights, other.ahead[0].weights, 1e-7)
    assert_allclose(np.array(one.ahead[0].averages) * 1e6, other.ahead[0].averages, 1e-8)


@pytest.mark.parametrize("convention", ["recommended", "paper"])
def test_a_backtest_year_is_the_whole_procedure_on_the_past_alone(convention):
    series, settings = pink_like(1)[0], Settings("Harvest", convention=convention)
    for tried in forecast(series, MODELS, settings).backtest[::3]:
        past = {name: values[series.years <= tried.year].copy() for name, values in series.columns.items()}
        past["Harvest"][-1] = np.nan
        (then,) = forecast(
            Series(series.years[: len(past["CPUE"])], past), MODELS, replace(settings, backtest_years=1)
        ).ahead
        assert_allclose(tried.weights, then.weights, 1e-9)
        assert_allclose(tried.averages, then.averages, 1e-9)


def test_a_category_is_not_hindcast_before_it_was_seen():
    series, _ = pink_like(1)
    regime = np.where(series.years >= 2019, "new", "old")
    result = forecast(
        Series(series.years, {**series.columns, "regime": regime}),
        {"a": "CPUE", "b": "CPUE + regime"},
        Settings("Harvest"),
    )
    assert [year.year for year in result.backtest if np.isnan(year.models.fit[1])] == [2019]
    assert np.isnan(result.measures["mape_one_step"][1])
    assert list(result.ahead[0].weights[1]) == [1, 0]


@given(
    st.lists(st.sampled_from(["a", "Age 3+", "log", "lag", "odd", "C", *"()+-:*^,012`~ ", "é"]), max_size=12).map(
        "".join
    )
)
def test_any_text_is_parsed_or_refused_clearly(text):
    with contextlib.suppress(XlfishError):
        terms = Parser(["a", "Age 3+"]).parse(text)
        assert {factor.column for term in terms for factor in term} <= {"", "a", "Age 3+"}


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ("gappy", {"it has no gappy": [2017]}),
        ("dam", {"its dam is 1, and was 0 in every earlier year": [2018]}),
        ("late", {"it has no late": [2015], "too few earlier years have all of the terms": [2016, 2017, 2018]}),
        ("1", {}),
    ],
)
def test_a_year_that_cannot_be_predicted_has_its_cause(terms, expected):
    years, noise = np.arange(2000, 2022), np.random.default_rng(1).lognormal(size=(2, 22))
    columns = {"y": np.where(years < 2021, noise[0], np.nan), "dam": (years >= 2018).astype(float)}
    columns |= {"gappy": np.where(years == 2017, np.nan, noise[1]), "late": np.where(years < 2016, np.nan, noise[1])}
    result = forecast(Series(years, columns), {"m": terms}, Settings("y", window=6))
    assert unpredicted(result, result.models["m"]) == expected
