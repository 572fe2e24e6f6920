"""For every worksheet function, arguments and the result worked out by hand or by other means."""

import math

LN2 = math.log(2)
CATCH = [["year", 1, 2], [2000, 100, 30], [2001, 80, 50]]
AGED = [[[10, 10, 20, 20]], [[1, 2, 1, 2]], [[3, 1, 1, 3]]]  # lengths, ages and numbers
KEY = [["length", 1, 2], [10, 0.75, 0.25], [20, 0.25, 0.75]]
INDEX = [["year", 1, 2], [2000, 0, 7], [2001, 1, 5], [2002, 2, 1], [2003, 4, 4], [2004, 8, 2], [2006, 3, 9]]


def baranov(numbers, f, m):
    return f / (f + m) * numbers * (1 - math.exp(-f - m))


def terminal(catch):
    return catch / baranov(1, 0.5, 0.2)


CASES = [
    ("XF_SELECTIVITY", [[[4], [6], [2]], 4, 6], [[0.5], [0.95], [0.05]]),
    ("XF_SELECTIVITY", [[[4, None]], 4, 6], [[0.5, "#N/A"]]),
    ("XF_SELECTIVITY", [4, 6, 4], [["#NUM!"]]),
    ("XF_SELECTIVITY", ["four", 4, 6], [["#VALUE!"]]),
    ("XF_SURVIVORSHIP", [[[0], [LN2]], [[0, LN2]]], [[1, 0.5], [0.5, 0.25]]),
    ("XF_SURVIVORSHIP", [[[1, 2, 3]], [[1, 2]]], [["#VALUE!"]]),
    ("XF_SURVIVORSHIP", [[[0.1, "#DIV/0!"]], 0.2], [["#DIV/0!"]]),
    ("XF_SURVIVORSHIP", [None, 0.2], [["#N/A"]]),
    ("XF_CATCH", [1000, [[0, 0.5]], [[0, 0.2]]], [[0, baranov(1000, 0.5, 0.2)]]),
    ("XF_CATCH", [-1, 0.5, 0.2], [["#NUM!"]]),
    ("XF_F_FROM_CATCH", [[[0, baranov(1000, 0.5, 0.2), baranov(1000, 9, 0.2)]], 1000, 0.2], [[0, 0.5, 9]]),
    ("XF_F_FROM_CATCH", [1000, 1000, 0.2], [["#NUM!"]]),
    ("XF_NUMBERS_AT_AGE", [[[1000], [0]], 10, 0, 0.2], [[1000, 10], [0, 1000 * math.exp(-0.2)]]),
    ("XF_NUMBERS_AT_AGE", [[[8, 6, 2]], [[4, 2]], [[0, LN2, LN2]], 0, "yes"], [[8, 4, 2], [6, 8, 3], [2, 6, 5.5]]),
    ("XF_SURVEY_INDEX", [100, LN2], [[200]]),
    ("XF_SURVEY_INDEX", [100, 0, 2, 2 * LN2, 0.5], [[2500]]),
    ("XF_SURVEY_INDEX", [100, 0, None, 2 * LN2, 0.5], [[50]]),
    ("XF_SSR", [[[math.e, 0], [None, 1]], [[1, 1], [1, math.e]], [[0.5, 1]]], [[2.5]]),
    ("XF_SSR", [[[1, 2]], [[1, None]]], [["#NUM!"]]),
    (
        "XF_COHORT_ANALYSIS",
        [CATCH, 0.2, 0.5],
        [
            CATCH[0],
            [2000, terminal(50) * math.exp(0.2) + 100 * math.exp(0.1), terminal(30)],
            [2001, terminal(80), terminal(50)],
        ],
    ),
    ("XF_MOHN_RHO", [[[10], [20], [40]], [[9, 12], [25, None], [None, None]]], [[(0.25 + 0.2) / 2]]),
    ("XF_MOHN_RHO", [[[10], [20]], [[None], [None]]], [["#NUM!"]]),
    ("XF_RUNS_TEST", [[[1, 2, None, 1, -1, -2, -3]]], [["runs", 2], ["expected", 4], ["p_value", 2 / 20]]),
    (
        "XF_PER_RECRUIT",
        [[[0], [LN2]], [[1, 1]], LN2, [[1, 2]], [[0, 3]], "yes"],
        [["f", "yield", "ssb"], [0, 0, 3], [LN2, 3 / 8 * (1 + 2 / 3), 1]],
    ),
    ("XF_PER_RECRUIT", [0.2, [[1, 1, 1]], 0.2, [[1, 2]], 1], [["#VALUE!"]]),
    # One weight and a plus group give a yield of F / (F + M), whose slope is M / (F + M)^2.
    (
        "XF_REFERENCE_F",
        [[[1, 1]], 0.2, 1, [[1, 1]], "yes", (1 - math.exp(-0.2)) / (1 - math.exp(-0.5))],
        [["f0.1", 0.2 * (10**0.5 - 1)], ["fmax", ""], ["f_spr", 0.3]],
    ),
    (
        "XF_F_FOR_TAC",
        [baranov(3000, 0.4, 0.2) + baranov(100, 0.2, 0.2), [[100, 1000]], [[0.5, 1]], 0.2, [[1, 3]]],
        [[0.4]],
    ),
    ("XF_F_FOR_TAC", [1e9, [[100, 1000]], [[0.5, 1]], 0.2, [[1, 3]]], [["#NUM!"]]),
    (
        "XF_STOCK_RECRUIT",
        [[[1, 2, 4, 5, 6, 7]], [[3, 6, 18, 4.5, 4.5, 18]], "hockey-stick"],
        [["a", 3], ["b", 3], ["sigma", LN2], ["autocorrelation", -0.25]],
    ),
    ("XF_ADVICE_RULE", [[[0, 50, 100, 400, None]], 0.3, 100], [[0, 0.15, 0.3, 0.3, "#N/A"]]),
    ("XF_ADVICE_RULE", [50, 0.3, 0], [["#NUM!"]]),
    ("XF_ICES_ROUND", [[[0.35776, 0.202, 0.12665, -584, None]]], [["0.36", "0.20", "0.127", "-580", ""]]),
    ("XF_BLIM", [[[1, 2, 3]], [[3, 6, 9]]], [["#VALUE!"]]),
    ("XF_MAPE", [[[10, 20, None, 5]], [[12, 15, 3, None]]], [[0.225]]),
    ("XF_MAPE", [[[10, 0]], [[12, 15]]], [["#NUM!"]]),
    ("XF_MASE", [[[10, 20, 14]], [[12, 15, 12]]], [[3 / 8]]),
    ("XF_MASE", [[[10]], [[12]], [[1, 2, None, 100, 103]]], [[1]]),
    ("XF_AICC", [[[1, 2, 3, 4, 5, 6]], [[2, 1, 4, 3, 6, 5]], 2], [[6 * (math.log(2 * math.pi) + 1) + 6 + 12]]),
    ("XF_AICC", [[[1, 2, 3]], [[2, 1, 4]], 2], [["#NUM!"]]),
    (
        "XF_RATIO_RAISE",
        [[[2, 3, 4, 9, None]], [[1, 2, None, 6, 5]], 1200, 3, 5],
        [["age_group", "number"], ["3-", 200], ["4", 100], ["5+", 100]],
    ),
    # Four fish of 20 to 21 cm, all aged 3 by the key, and two larger ones.
    (
        "XF_RATIO_RAISE",
        [
            [[3, None, 4, 5]],
            [[None]],
            4 * 20.5**3 + 40.5**3 + 41.5**3,
            3,
            5,
            [[20, 20, 40, 41]],
            [[1, 3, None, 1]],
            [[0.01, 3]],
        ],
        [["age_group", "number"], ["3-", 4e5], ["4", 1e5], ["5+", 1e5]],
    ),
    ("XF_RATIO_RAISE", [[[3, 4]], [[None]], 1200, 3, 5, [[20, 30]], [[1, 1]], [[1e-5, 3]]], [["#NUM!"]]),
    ("XF_RATIO_RAISE", [[[3, 4]], [[1500, 2500]], 1200, 3, 5], [["#NUM!"]]),
    ("XF_RATIO_RAISE", [[[3, 4]], [[1, 2, 3]], 1200, 3, 5], [["#VALUE!"]]),
    ("XF_COHORT_ANALYSIS", [CATCH[1:], 0.2, 0.5], [["#VALUE!"]]),
    # With two lengths the logit passes through both proportions, and halfway it is the mean of -ln 3 and ln 3.
    ("XF_AGE_LENGTH_KEY", [*AGED, None, None, 15], [KEY[0], [15, 0.5, 0.5]]),
    ("XF_AGE_LENGTH_KEY", [*AGED, None, "raw"], KEY),
    ("XF_AGE_LENGTH_KEY", [[[10, 10, 20]], [[1, 5, None]], None, 2, "raw"], [KEY[0], [10, 0.5, 0.5]]),
    ("XF_AGE_LENGTH_KEY", [[[10, None]], [[1, 2]]], [["#VALUE!"]]),
    ("XF_LENGTH_WEIGHT", [[[10, 20, 30, 40]], [[10, 80, None, 640]]], [["a", "b", "fish"], [0.01, 3, 3]]),
    ("XF_LENGTH_WEIGHT", [[[1, 1, 2]], [[1, 8, 32]], [[2, 1, 1]]], [["a", "b", "fish"], [2, 4, 4]]),
    ("XF_LENGTH_WEIGHT", [[[10, 20, 30]], [[10, 0, 270]]], [["#NUM!"]]),
    (
        "XF_MEAN_WEIGHT_AT_AGE",
        [KEY, [[10, 20, 20, 30]], [[4, 8, 4, 9]], 0.01, 3],
        [["age", "weight", "length", "fish"], [1, 45, 15, 6], [2, 73, 19, 10]],
    ),
    ("XF_MEAN_WEIGHT_AT_AGE", [KEY, [[10, 20]], [[4, None]], 0.01, 3], [["#VALUE!"]]),
    (
        "XF_CONSISTENCY",
        [[["year", "all"], [2001, 1], [2002, 3], [2003, 9]], [["year", "all"], [2001, 4], [2002, 2], [2003, 1]]],
        [["age", "correlation", "pairs", "zeros"], ["all", -1, 3, 0]],
    ),
    ("XF_CONSISTENCY", [INDEX], [["age", "correlation", "pairs", "zeros"], [1, 0.5, 3, 1]]),
    (
        "XF_CONSISTENCY",
        [INDEX, [["year", 1], [2003, 1], [2002, 3], [2001, 9]]],
        [["age", "correlation", "pairs", "zeros"], [1, -1, 3, 0]],
    ),
]
