"""The functions for ICES' reference points, against EqSim and a stock whose answers are plain."""

import math

import numpy as np
from numpy.testing import assert_allclose

from tests.support import eqsim
from xlfish.methods.advice.ices_points import Settings, ices_points
from xlfish_udfs.registry import FUNCTIONS

POINTS = FUNCTIONS["XF_ICES_POINTS"]


def ranges(recent, classes):
    tables = (recent.selectivity, recent.natural_mortality, recent.catch_weight, recent.spawning_weight)
    series = (classes.ssb[:, None].tolist(), classes.recruits[:, None].tolist())
    return [*series, *(table.T.tolist() for table in tables), recent.recruitment_age]


def test_faroe_cod_has_the_points_of_eqsim():
    given = eqsim.reference("faroe_cod")["settings"]
    points = [["point", "value"], ["Blim", given["blim"]], ["btrigger", given["btrigger"]]]
    found = POINTS.cells(*ranges(*eqsim.inputs("faroe_cod")), points)
    eqsim.assert_near_eqsim({name: value for name, value, _ in found[1:]}, "faroe_cod")


def test_every_argument_reaches_the_simulation():
    recent, classes = eqsim.invented(lag=0, spawns_late=True, selectivity_changes=True, plus_group=False)
    blim, shares = float(classes.ssb.min()), (recent.f_before_spawning, recent.m_before_spawning)
    settings = [["plus_group", "no"], ["curves", "break at blim"], ["f_cv", 0.1], ["f_phi", 0.2]]
    settings += [["autocorrelation", "no"], ["simulations", 100], ["seed", 7]]
    found = POINTS.cells(*ranges(recent, classes), blim, *(one.T.tolist() for one in shares), settings)
    expected = ices_points(recent, classes, {"blim": blim}, Settings("break at blim", 0.1, 0.2, 100, 7, False))
    assert_allclose([row[1] or np.nan for row in found[1:]], [one.value for one in expected.points.values()])
    assert "under blim" in POINTS.evaluate(*ranges(recent, classes), [["blim", 10], ["bpa", 9]])[1]


def test_the_candidates_for_blim():
    found = FUNCTIONS["XF_BLIM"].cells([[1, 2, 4, 5, 6, 7, 0.5]], [[3, 6, 18, 4.5, 4.5, 18, None]], 0.3)
    margin = math.exp(1.645 * 0.3)
    blims = [4, 3, 7, 0.5 / margin, 0.5, 0.5 / margin]
    assert_allclose([row[:3] for row in found[1:]], [[at, one, one * margin] for at, one in enumerate(blims, 1)])
