"""Units that suit the size of what is shown: thousands of tonnes, not 1,800,000."""

from typing import NamedTuple

NEXT_UNIT_AT = 10_000  # of one unit, from where amounts are given in the next


class Unit(NamedTuple):
    """It changes how cells and axes show their numbers, and never the numbers."""

    name: str
    steps: int = 0  # of a thousand each, from the unit that the cells hold

    @property
    def divisor(self) -> int:
        return int(1000**self.steps)

    @property
    def number_format(self) -> str:
        """For cells: three figures or more, from one unit up."""
        scale = "," * self.steps
        return f"[<{10 * self.divisor}]0.00{scale};[<{100 * self.divisor}]0.0{scale};#,##0{scale}"

    @property
    def tick_format(self) -> str:
        """For an axis from zero, whose ticks are whole from 5 up."""
        scale = "," * self.steps
        return f"[=0]0;[<{5 * self.divisor}]0.0#{scale};#,##0{scale}"


class Scale(NamedTuple):
    names: tuple[str, ...]  # the unit that the cells hold, and then each a thousand times the last

    def unit(self, size: float) -> Unit:
        """For amounts that reach about this size."""
        steps = sum(size >= NEXT_UNIT_AT * 1000**step for step in range(len(self.names) - 1))
        return Unit(self.names[steps], steps)

    def live_divisor(self, size: str) -> str:
        """The same choice as a formula, from a formula of the size."""
        steps = range(len(self.names) - 1)
        return "".join(f"IF({size}<{NEXT_UNIT_AT * 1000**n},{1000**n}," for n in steps) + (
            f"{1000 ** len(steps)}{')' * len(steps)}"
        )

    def live_name(self, divisor: str) -> str:
        names = ",".join(f'"{name}"' for name in self.names)
        return f"CHOOSE(1+ROUND(LOG10({divisor})/3,0),{names})"


TONNES = Scale(("tonnes", "thousand tonnes"))
THOUSANDS = Scale(("thousands", "millions", "billions"))
FISH = Scale(("fish", *THOUSANDS.names))
