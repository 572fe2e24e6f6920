import multiprocessing
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.market import BRIEF, changed, small_market
from tests.support.stocks import ROOT
from xlfish.methods import market
from xlfish.methods.market.data.domains import place
from xlfish.methods.market.model.structure import build
from xlfish.methods.market.sampler.diagnostics import diagnose
from xlfish.methods.market.sampler.proportions import Proportions
from xlfish.methods.market.simulate import cod_like


@pytest.mark.slow
@pytest.mark.parametrize("sweeps", [1, 2])
def test_steps_on_counts_drawn_from_the_state_keep_the_prior(sweeps):
    """Geweke's (2004) test. With so few data, any slip in a step's acceptance ratio shows."""
    few = changed(small_market(), lambda fish: fish[fish.boat.isin(["B0001", "B0009", "B0020", "B0030"])])
    model = build(few, place(few), market.Settings(ages=(5, 7), factors=("year", "area")))
    random, counts = np.random.default_rng(1), np.ones((3, 4))
    state, draws = Proportions.start(model, counts, random), []
    for _ in range(3600 if sweeps == 1 else 2700):
        odds = np.exp(state.logits - state.logits.max(axis=0))
        state.step(random.multinomial(2, (odds / odds.sum(axis=0)).T).T.astype(float), False, random, sweeps)
        draws.append([state.sigma_boat, state.sigma_area, *np.abs(state.effects[0, :3] - state.effects[1, :3])])
    draws, half_normal = np.array(draws).T, np.sqrt(2 / np.pi)
    expected = half_normal * np.array([1, 1, 5 * 2**0.5, 2 * 2**0.5, half_normal * 2**0.5])
    error = draws.std(axis=1) / np.sqrt(diagnose(draws, 1)[0])
    assert error[0] < 0.05  # or the test would be blind
    assert_allclose((draws.mean(axis=1) - expected) / error, 0, atol=4)


def test_sampling_goes_on_until_the_target_is_met():
    asked = market.Settings(chains=2, target_ess=40, target_rhat=1.015)
    fit = market.fit(small_market(), asked, workers=1)
    totals = fit.catch.domains.by == "total"
    assert fit.sampling.draws > 100  # the first look
    assert fit.checks[0].passed
    assert fit.catch.ess[totals].min() == pytest.approx(fit.sampling.ess, 1e-3)
    assert fit.catch.rhat[totals].max() == pytest.approx(fit.sampling.rhat, 1e-4)
    assert fit.sampling.ess >= 40
    assert fit.sampling.rhat < 1.015


def test_the_verdict_says_when_the_cap_came_first():
    fit = market.fit(small_market(), BRIEF, workers=1)
    assert (fit.sampling.draws, fit.converged, fit.checks[0].passed) == (100, False, False)
    assert "cap of 100 draws" in fit.checks[0].finding


@pytest.mark.slow
def test_workers_started_as_the_ribbon_starts_python_give_the_same_draws(tmp_path):
    """There is no main module to import again, and nothing may be imported from the current folder."""
    (tmp_path / "multiprocessing.py").write_text("raise SystemExit(1)")
    click = (
        "import sys, numpy; from xlfish.methods import market; from xlfish.methods.market.simulate import cod_like; "
        "fit = market.fit(cod_like(1, 20, 10, misread=0.1)[0], market.Settings(chains=3, most_draws=200), workers=2); "
        "numpy.save(sys.argv[1], fit.catch.totals)"
    )
    command = [sys.executable, "-B", "-P", "-c", click, tmp_path / "totals"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)
    alone = market.fit(cod_like(1, 20, 10, misread=0.1)[0], market.Settings(chains=3, most_draws=200), workers=1)
    assert_array_equal(np.load(tmp_path / "totals.npy"), alone.catch.totals)


def test_another_seed_gives_other_draws():
    one, other = (market.fit(small_market(), replace(BRIEF, seed=seed), workers=1) for seed in (1, 2))
    assert not np.any(one.catch.totals == other.catch.totals)


def test_progress_rises_to_the_end_of_each_stage():
    calls = []
    market.fit(small_market(), BRIEF, workers=1, progress=lambda *call: calls.append(call))
    for stage in ("Sampling", "Raising"):
        done, total = np.array([call[1:] for call in calls if call[0] == stage]).T
        assert (done[0], done[-1]) == (0, total[-1])
        assert np.all(np.diff(done) > 0)


def test_cancelling_ends_the_workers():
    running = []

    def cancel(work, done, total):
        if done:
            running.extend(multiprocessing.active_children())
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        market.fit(small_market(), workers=2, progress=cancel)
    assert len(running) == 2
    assert not multiprocessing.active_children()
