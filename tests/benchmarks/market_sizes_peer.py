"""The model with unaged fish in JAGS, on the two small sets. Writes the reference that test_sizes_reference.py reads.

Usage: python -m tests.benchmarks.market_sizes_peer [ITERATIONS]. JAGS gets each fish as recorded, in no class, and only
the bases from xlfish. Its draws are raised here by simulating boats and fish, not by xlfish's formulas.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.support.market_sizes import small_sets
from xlfish.methods.market.data.domains import place
from xlfish.methods.market.model.structure import build
from xlfish.methods.market.sampler.diagnostics import diagnose

HERE, DRAWS, BOATS = Path(__file__).parent, 1500, 1000
REFERENCE = HERE.parent / "data" / "market_sizes_jags.json"


def listed(values):
    return {name: np.where(np.isnan(value), None, value).tolist() for name, value in values.items()}


def peer_input(fishery, model):
    rows, ages, sizes = fishery.samples, model.ages, model.sizes
    fish = rows[np.repeat(np.arange(len(rows.age)), rows.counts.astype(int))]
    aged, read = ~np.isnan(fish.age), np.where(np.isnan(fish.age), np.nan, np.searchsorted(ages.values, fish.age) + 1)
    weighed = np.flatnonzero(~np.isnan(fish.weight) & bool(model.relation))
    data = {
        "fish": len(read),
        "boat": np.unique(fish.boat, return_inverse=True)[1] + 1,
        "size": np.log((fish.lengths + 1) / model.relation.usual_length if model.relation else fish.weight),
        "misreadable": 0,
        "weighed": len(weighed),
        "boats": len(model.fish.boat_cell),
        "design": model.design[model.fish.boat_cell],
        "fixed": model.fixed,
        "columns": model.design.shape[1],
        "ages": len(ages.values),
        "groups": ages.group[-1] + 1,
        "group": ages.group + 1,
        "same_group": 1 * (ages.group[:, None] == ages.group),
        "x": np.log(ages.values) - 2,
        "bends": sizes.bends,
        "trends": sizes.trends,
        "size_effect_sd": 0.5 / 3 if model.relation else 0.5,
    }
    start = {"sigma": np.array([0.7, 0.5, *[0.2] * 6]), "age": np.where(aged, np.nan, 5)}
    if model.misreading is None:
        data["age"] = read
    else:
        data |= {"misreadable": aged.sum(), "read": read[aged], "read_fish": np.flatnonzero(aged) + 1}
        data["misreading"], start["age"] = model.misreading, np.nan_to_num(read, nan=5)
    if len(weighed):
        data |= {"weighed_fish": weighed + 1, "log_weight": np.log(fish.weight[weighed])}
        start["condition"] = np.tile([1.0, 3.0], (data["boats"], 1))
    return {"data": listed(data), "start": listed(start)}


def raised(model, draw, random):
    """The year's number and mean weight of each group."""
    sigma, fixed, ages = draw["sigma"], model.design[:, : model.fixed], model.ages

    def noise(*shape):
        half = random.standard_normal((BOATS // 2, *shape))
        return np.concatenate([half, -half])

    odds = np.exp(model.design @ draw["age_effect"] + sigma[0] * noise(1, ages.group[-1] + 1))
    at_age = (odds / odds.sum(axis=2, keepdims=True)).mean(axis=0)[:, ages.group] * draw["share"]
    lines = fixed @ draw["size_effect"] + sigma[3:5] * noise(1, 2)
    size = lines[..., :1] + lines[..., 1:] * (np.log(ages.values) - 2) + draw["bend"]
    size += sigma[2] * draw["spread"] * noise(1, len(ages.values))
    if model.relation:
        lines = fixed @ draw["weight_effect"] + sigma[6:] * noise(1, 2)
        size = lines[..., :1] + lines[..., 1:] * size + sigma[5] * noise(1, 1)
    weight = np.exp(size).mean(axis=0)
    number = at_age * (model.landed / (at_age * weight).sum(axis=1))[:, None]
    number, mass = (np.bincount(ages.group, each.sum(axis=0)) for each in (number, number * weight))
    return number, mass / number


def summary(draws):
    sd = draws.std(axis=1, ddof=1)
    found = {"mean": draws.mean(axis=1), "sd": sd, "ess": diagnose(draws, 2)[0]}
    return {name: [float(f"{value:.5g}") for value in values] for name, values in found.items()}


iterations, reference = int(sys.argv[1]) if sys.argv[1:] else 3000, {}
for name, (fishery, settings) in small_sets().items():
    model = build(fishery, place(fishery), settings)
    with tempfile.TemporaryDirectory() as scratch:
        given, drawn = Path(scratch, "in.json"), Path(scratch, "out.json")
        given.write_text(json.dumps(peer_input(fishery, model)))
        command = ["Rscript", HERE / "market_sizes_peer.R", HERE / "market_sizes.jags", given, drawn]
        subprocess.run([*map(str, command), str(iterations), str(max(1, iterations // DRAWS))], check=True)
        draws = {
            key: np.concatenate(np.moveaxis(value, -1, 0), axis=-1)
            for key, value in json.loads(drawn.read_text()).items()
        }
    random, sigmas = np.random.default_rng(1), draws["sigma"][: 8 if model.relation else 5]
    each = [
        raised(model, {key: value[..., at] for key, value in draws.items()}, random) for at in range(sigmas.shape[1])
    ]
    number, weight = np.moveaxis(each, 0, -1)
    reference[name] = {"number": summary(number), "mean_weight": summary(weight), "sigmas": summary(sigmas)}
    print(name, {key: min(value["ess"]) for key, value in reference[name].items()})
lines = [f' "{name} {key}": {json.dumps(value)}' for name, found in reference.items() for key, value in found.items()]
REFERENCE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
