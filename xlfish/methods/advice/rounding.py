"""ICES' rounding of F and of percentages, which is for display only."""

import math


def ices_round(value: float) -> str:
    """Two significant figures, or three if the first is 1, with trailing zeros kept."""
    if value == 0 or not math.isfinite(value):
        return f"{value:.0f}"
    digits, _, power = f"{abs(value):.12e}".partition("e")
    decimals = (2 if digits[0] == "1" else 1) - int(power)
    return f"{round(value, decimals):.{max(decimals, 0)}f}"
