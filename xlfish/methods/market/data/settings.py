"""The choices that shape the model and say how long to sample."""

from dataclasses import dataclass

from xlfish.methods.market.data.groups import AgeGroups, AgeRange
from xlfish.methods.market.data.tables import FACTORS
from xlfish.report import XlfishError, suggestion

CONVENTIONS = ("recommended", "paper")
SIZES = ("auto", "length", "weight")
DEFAULT_SEED = 19962000
FEWEST_CHAINS, MOST_CHAINS = 2, 16
FEWEST_DRAWS, MOST_DRAWS = 100, 100_000


@dataclass(frozen=True)
class Settings:
    ages: AgeRange = (3, 11)  # the minus and the plus group
    pooled_ages: tuple[AgeRange, ...] = ()  # ranges between those two that each form one group
    factors: tuple[str, ...] = FACTORS  # those left out are switched off
    convention: str = "recommended"
    age_offset: float | None = None  # added to age before its log is taken. None: 0, or 0.5 if there is an age 0
    interval: float = 0.9  # the probability between `lower` and `upper`
    seed: int = DEFAULT_SEED
    chains: int = 4
    target_ess: float = 400.0
    target_rhat: float = 1.01
    most_draws: int = 20_000  # the cap, over all chains
    sweeps: int | None = None  # of the sampler between draws. None: 3, or 1 for many boats of many fish
    size: str = "auto"  # which of the two tells the age of an unaged fish
    length_class: float | None = None  # cm: lengths are floored to it. 0: exact, or middles. None: as they look
    weight_at_length: tuple[float, float] | None = None  # a and b of grams = a cm^b, for where no fish was weighed

    def __post_init__(self) -> None:
        if self.convention not in CONVENTIONS:
            raise XlfishError(f"The convention must be {' or '.join(CONVENTIONS)}, not {self.convention}.")
        AgeGroups.between(self.ages, self.pooled_ages)
        for factor in self.factors:
            if factor not in FACTORS:
                raise XlfishError(f"There is no factor {factor}.{suggestion(factor, FACTORS)}")
        a, b = self.weight_at_length or (0.01, 3)
        for legal, rule in (
            (self.sweeps is None or 1 <= self.sweeps <= 20, "The sweeps must number from 1 to 20."),
            (self.size in SIZES, f"The size must be auto, length or weight, not {self.size}."),
            (self.length_class is None or 0 <= self.length_class <= 50, "The length class must be from 0 to 50 cm."),
            (0 < a < 100 and 1 <= b <= 5, "In grams = a x cm^b, a must be above 0 and under 100, and b from 1 to 5."),
            (self.age_offset is None or 0 <= self.age_offset <= 5, "The age offset must be from 0 to 5 years."),
            (0 < self.interval < 1, "The interval's probability must lie between 0 and 1."),
            (self.seed >= 0, "The seed must not be negative."),
            (
                FEWEST_CHAINS <= self.chains <= MOST_CHAINS,
                f"The chains must number from {FEWEST_CHAINS} to {MOST_CHAINS}.",
            ),
            (self.target_ess > 0, "The target ESS must be above 0."),
            (self.target_rhat > 1, "The target R-hat must be above 1."),
            (
                FEWEST_DRAWS <= self.most_draws <= MOST_DRAWS,
                f"The cap on draws must be from {FEWEST_DRAWS} to {MOST_DRAWS:,}.",
            ),
        ):
            if not legal:
                raise XlfishError(rule)

    @property
    def groups(self) -> AgeGroups:
        return AgeGroups.between(self.ages, self.pooled_ages)
