"""The names of what is assumed of the years to come."""

from xlfish.book.layout import Prefix
from xlfish.kinds import AMOUNT, YES_NO, Number


class AssumptionNames:
    def __init__(self, own: Prefix, shrinks: bool) -> None:
        self.mean_years = own.setting(
            "mean_years", "Years that stand for the future", Number(1, 150, whole=True), 3,
            "Weights, maturity and M are the mean of this many last years.",
        )  # fmt: skip
        self.recruit_years = own.setting(
            "recruit_years", "Year classes in the mean", Number(1, 151, whole=True), None,
            "Unseen year classes are the geometric mean of this many last ones. Blank: all.",
        )  # fmt: skip
        self.current_f = own.setting(
            "current_f", "F in the assessment year", Number(0, 3), None,
            "Mean F in the year after the last catch. Blank: the last year's, unless a catch is given.",
        )  # fmt: skip
        self.current_catch = own.setting(
            "current_catch",
            "Or its catch",
            AMOUNT,
            None,
            "In tonnes, such as this year's TAC. Give this or the F, not both.",
        )._replace(alone="Catch in the assessment year")
        self.shrink = own.setting(
            "shrink_recruits", "Shrink the last recruits", YES_NO, "yes" if shrinks else "no",
            "yes: the less sure the last year class is, the nearer to that mean the prediction puts it.",
        )._replace(formerly=("no",))  # fmt: skip
        self.settings = (self.mean_years, self.recruit_years, self.shrink, self.current_f, self.current_catch)
