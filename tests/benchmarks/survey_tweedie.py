"""The Tweedie fit of each age of cod beside mgcv's tw(): agreement, and CPU time on one thread each.

Arguments: the ages. With `simulated` instead, it writes mgcv's results for the tests' own survey to tests/data.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.peer import PEERS, Peer
from tests.benchmarks.timing import cpu, in_turns
from tests.support.survey import folder, reference_hauls
from tests.support.survey_simulated import catches_in_grams
from xlfish.methods import survey
from xlfish.methods.survey.indexing.delta import fit_delta
from xlfish.methods.survey.indexing.model import Model

SHORT = {"longitude": "lon", "latitude": "lat", "duration": "dur", "rectangle": "rect"}


def cold(hauls, settings, column):
    """What the peer is timed on: knots, bases and the fit."""
    return fit_delta(Model.of(hauls, settings), column)


def difference(index, theirs):
    return np.abs(np.array([index.index[0, :, 0] / theirs["index"], index.se_log[0, :, 0] / theirs.se_log]) - 1).max()


def on_cod(ages, out):
    hauls, numbers = reference_hauls()
    peer = Peer("survey_tweedie.R", PEERS / "mgcv", folder("reference"), out)
    print(f"R's BLAS: {peer.blas}")
    for model in survey.MODELS:
        for age in ages:
            settings = survey.Settings(ages=(age, age), model=model, family="tweedie")
            index = survey.fit_index(hauls, numbers[:, [age - 1]], settings)
            time = in_turns(
                3,
                bam=partial(peer.seconds, f"{model} bam {age}", index.power[0], 0.1),  # it approximates
                ours=partial(cpu, partial(cold, hauls, settings, numbers[:, age - 1]), 2),
            )
            ours, bam = time["ours"], time["bam"]
            gam, theirs = peer.seconds(f"{model} gam {age}", index.power[0], 0.01), pd.read_csv(out)
            print(
                f"{model}, age {age}: {ours:.2f} s; gam {gam / ours:.1f} times, bam {bam / ours:.1f} times; "
                f"power {index.power[0]:.4f}; index and se_log within {difference(index, theirs):.0e}"
            )


def on_simulated(out):
    hauls, grams = catches_in_grams()
    for name, columns in (
        ("haul_by_age", hauls.columns | {"age1": grams}),
        ("grid", survey.grid_from_hauls(hauls).columns),
    ):
        pd.DataFrame(columns).rename(columns=SHORT).to_csv(out.with_name(f"{name}.csv"), index=False)
    peer, found = Peer("survey_tweedie.R", PEERS / "mgcv", out.parent, out), []
    for model in survey.MODELS:
        peer.seconds(f"{model} gam 1", 1.6, 0.05)
        found.append(pd.read_csv(out))
    pd.concat(found).to_csv(Path(__file__).parents[1] / "data" / "tweedie_by_mgcv.csv", index=False)


with tempfile.TemporaryDirectory() as scratch:
    if sys.argv[1:] == ["simulated"]:
        on_simulated(Path(scratch, "index.csv"))
    else:
        on_cod([int(age) for age in sys.argv[1:]] or range(1, 7), Path(scratch, "index.csv"))
