"""The keys of SAM's configuration: their codes, their shapes, and the options that xlfish does not have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Integers
from xlfish.report import Report, XlfishError, count, suggestion

Rows = Sequence[Sequence[float | str]]
"""NA is NaN."""

MEASURE_CODES = {0: "ssb", 1: "yield", 5: "biomass", 6: "abundance", 10: "fbar"}
CLOSURES = "xlfishClosedYears"  # 1 if a year of zero catches has no F. SAM passes over keys that it does not know

CORE = (
    "minAge", "maxAge", "maxAgePlusGroup", "keyLogFsta", "corFlag", "keyLogFpar", "keyQpow", "keyVarF", "keyVarLogN",
    "keyVarObs", "obsCorStruct", "keyCorObs", "stockRecruitmentModelCode", "noScaledYears", "keyScaledYears",
    "keyParScaledYA", "fbarRange", "keyBiomassTreat", "obsLikelihoodFlag", "fixVarToWeight", "constRecBreaks", CLOSURES,
)  # fmt: skip
OFF_AT_ZERO = {
    "fracMixF": "heavy tails in the steps of F",
    "fracMixN": "heavy tails in the steps of N",
    "fracMixObs": "heavy tails in the observations",
    "stockWeightModel": "a model of the stock weights",
    "catchWeightModel": "a model of the catch weights",
    "matureModel": "a model of maturity",
    "mortalityModel": "a model of natural mortality",
    "logNMeanAssumption": "a process that predicts the mean or the mode",
    "initState": "estimated means of the first year's states",
    "recruitmentAutocorrelation": "autocorrelated recruitment",
    "seasonFixedEffect": "seasons",
}
OFF_WITH_NO_KEY = {
    "predVarObsLink": "a variance that depends on the prediction",
    "keyXtraSd": "extra variance for chosen observations",
    "keyVarLogP": "spawning components",
    "keyLogFmu": "a mean to which F returns",
    "keyLogFrho": "a mean to which F returns",
    "keyLogFseason": "seasons",
}
# These act only through an option that is refused.
IDLE = (
    "keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar", "keyMatureMean",
    "keyMortalityMean", "keyMortalityObsVar", "hockeyStickCurve", "seasonFirstYear",
)  # fmt: skip
ONE_SEASON = {"seasonTimes": [0, 1], "isFishingSeason": [1]}
CHOICES: dict[str, tuple[Sequence[float | str], Mapping[float | str, str]]] = {
    "corFlag": ((0, 1, 2), {3: "separable F", 4: "a correlation of F fixed at 0.99"}),
    "stockRecruitmentModelCode": ((0, 1, 2, 3), {}),
    "obsCorStruct": (("ID", "AR"), {"US": "unstructured correlation"}),
    "obsLikelihoodFlag": (("LN",), {"ALN": "a total with logistic-normal shares"}),
    "keyBiomassTreat": (
        (-1, *MEASURE_CODES),
        {2: "an index of fishable biomass", 3: "total catches", 4: "total landings"},
    ),
    "maxAgePlusGroup": ((0, 1), {}),
    "fixVarToWeight": ((0, 1), {}),
}


@dataclass(frozen=True)
class Keys:
    values: Mapping[str, Rows]
    places: Mapping[str, str]

    def error(self, key: str, text: str) -> XlfishError:
        return XlfishError(f"${key} {text}", self.places.get(key, ""))

    def flat(self, key: str) -> list[float | str]:
        return [value for row in self.values.get(key, ()) for value in row]

    def whole(self, key: str, *sizes: int) -> list[int]:
        """NA is -1. If the key is there, it must have one of these numbers of values."""
        found = [-1 if value != value else value for value in self.flat(key)]
        if odd := [value for value in found if isinstance(value, str) or not abs(value) < 1e6 or value % 1]:
            raise self.error(key, f"holds {odd[0]}, where a whole number belongs.")
        if sizes and key in self.values and len(found) not in sizes:
            raise self.error(key, f"has {count(len(found), 'value')}, and this stock calls for {sizes[0]}.")
        return [int(value) for value in found]

    def matrix(self, key: str, rows: int, columns: int, row_is: str = "fleet") -> Integers | None:
        if key not in self.values:
            return None
        if len(found := self.values[key]) != rows:
            raise self.error(key, f"has {count(len(found), 'row')}, and needs {rows}: one for each {row_is}.")
        if lengths := {len(row) for row in found} - {columns}:
            raise self.error(key, f"has a row of {count(min(lengths), 'value')}, and the ages call for {columns}.")
        return np.array(self.whole(key), dtype=np.int64).reshape(rows, columns)

    def refuse_other_options(self) -> None:
        """All of them at once, each by its name."""
        report, known = Report(), [*CORE, *OFF_AT_ZERO, *OFF_WITH_NO_KEY, *IDLE, *ONE_SEASON]

        def refuse(key: str, what: str, remedy: str) -> None:
            text = f"${key} asks for {what}, which xlfish does not have. {remedy} to fit the model without it."
            report.problem(text, self.places.get(key, ""))

        for key in self.values:
            given = [value for value in self.flat(key) if value == value]
            has_keys = any(isinstance(value, str) or value >= 0 for value in given)  # SAM's -1 and NA mean off
            if key not in known and has_keys:
                refuse(key, "an unknown option", f"{suggestion(key, known)} Correct it, or remove it".strip())
            elif key in OFF_AT_ZERO and any(value != 0 for value in given):
                refuse(key, OFF_AT_ZERO[key], "Set it to 0")
            elif key in OFF_WITH_NO_KEY and has_keys:
                refuse(key, OFF_WITH_NO_KEY[key], "Remove the key")
            elif key in ONE_SEASON and given != ONE_SEASON[key]:
                refuse(key, "seasons", "Remove the key")
            elif key in CHOICES:
                allowed, others = CHOICES[key]
                for value in dict.fromkeys(value for value in given if value not in allowed):
                    spelt = value if isinstance(value, str) else f"{value:g}"
                    what = f"{others[value]} ({spelt})" if value in others else f"option {spelt}"
                    refuse(key, what, f"Choose among {', '.join(map(str, allowed))}")
        report.raise_problems()
