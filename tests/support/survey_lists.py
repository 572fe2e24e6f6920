"""A few hauls of a survey, as plain tables."""

import numpy as np
import pandas as pd

from tests.support.lists import CASES

PLAIN = CASES / "survey-weight-in-kg" / "in"
HAULS = pd.read_csv(PLAIN / "hauls.csv").groupby("year").head(4)
LENGTHS, FISH = (pd.read_csv(PLAIN / f"{name}.csv").query("haul in @HAULS.haul") for name in ("lengths", "fish"))
FISH = FISH.assign(weight=(1000 * FISH.weight).round())
COD = {"species": "cod", "quarter": 1}


def numbered(frame):
    """With the hauls numbered afresh each year."""
    return frame.assign(year=frame.haul.str[:4].astype(int), haul=frame.haul.str[5:].astype(int))


def with_colons(tables):
    named = ("all_hauls", "lengths", "fish")
    return tables | {one: tables[one] | {"haul": np.strings.replace(tables[one]["haul"], "-", ":")} for one in named}
