"""The short-term forecast as the manual describes it, in plain loops, from nothing but a workbook's tables."""

import math
from statistics import geometric_mean, mean, variance

from scipy.optimize import brentq


def by_year(book, name):
    """A gap takes the year before."""
    rows, before = {}, None
    for year, *row in book.rows(name)[1:]:
        before = rows[year] = [
            (before[at] if before else 0) if cell in (None, "") else cell for at, cell in enumerate(row)
        ]
    return rows


class Year:
    def __init__(self, tables, years, selectivity, plus_group):
        self.m, self.w, self.sw, self.mature, self.pf, self.pm = (
            [mean(table[year][at] for year in years) for at in range(len(selectivity))] for table in tables
        )
        self.s, self.plus_group, self.ages = selectivity, plus_group, range(len(selectivity))

    def catch(self, n, f, share=None):
        total = 0
        for a in self.ages:
            z = f * self.s[a] + self.m[a]
            total += n[a] * f * self.s[a] / z * (1 - math.exp(-z)) * self.w[a] * (share[a] if share else 1)
        return total

    def ssb(self, n, f):
        return sum(
            n[a] * self.sw[a] * self.mature[a] * math.exp(-self.pf[a] * self.s[a] * f - self.pm[a] * self.m[a])
            for a in self.ages
        )

    def older(self, n, f, recruits):
        left = [n[a] * math.exp(-self.s[a] * f - self.m[a]) for a in self.ages]
        return [recruits, *left[:-2], left[-2] + left[-1] * self.plus_group]


def solve(excess):
    """None if no F up to 3 does it."""
    return brentq(excess, 0, 3, xtol=1e-13) if excess(0) * excess(3) <= 0 else None


class PlainForecast:
    def __init__(self, book, prefix):
        def value(name):
            return book.value(f"{prefix}_{name}")

        names = ("m", "catch_weight", "stock_weight", "maturity", "f_before_spawning", "m_before_spawning")
        tables = [by_year(book, f"{prefix}_{name}") for name in names]
        numbers, fishing = by_year(book, f"{prefix}_numbers"), by_year(book, f"{prefix}_f")
        years, self.last = list(numbers), book.rows(f"{prefix}_years")[0][1]
        ages, (first, last) = book.rows(f"{prefix}_numbers")[0][1:], book.rows(f"{prefix}_fbar_ages")[0]
        in_mean = [at for at, age in enumerate(ages) if first <= age <= last]
        fbar = {year: mean(row[at] for at in in_mean) for year, row in fishing.items() if year <= self.last}
        fished = max(year for year, f in fbar.items() if f > 0)
        how = [f / fbar[fished] for f in fishing[fished]], value("plus_group") == "yes"
        self.last_f, recent = fbar[self.last], int(value("mean_years"))
        self.future, latest = Year(tables, years[-recent:], *how), Year(tables, years[-1:], *how)

        n = self._start(book, prefix, numbers)
        if years[-1] == self.last:
            n = latest.older(n, self.last_f, self.recruits)
        now = self.future if years[-1] == self.last else latest
        f = self.last_f if value("current_f") is None else value("current_f")
        if value("current_catch") is not None:
            f = solve(lambda f: now.catch(n, f) - value("current_catch"))
        self.current_f, self.current_ssb, self.current_catch = f, now.ssb(n, f), now.catch(n, f)
        self.current_recruits, self.n = n[0], now.older(n, f, self.recruits)

        fraction, weight = (by_year(book, f"{prefix}_landed_{name}") for name in ("fraction", "weight"))
        span = range(self.last + 1 - recent, self.last + 1)
        self.share = [
            min(1, sum(fraction[y][a] * (weight[y][a] or tables[1][y][a]) for y in span) / caught) if caught else 1
            for a, caught in enumerate(sum(tables[1][y][a] for y in span) for a in range(len(ages)))
        ]

    def _start(self, book, prefix, numbers):
        told = {year: (seen, error) for year, seen, error in book.rows(f"{prefix}_recruit_errors")[1:]}
        seen = [year for year in numbers if told.get(year, ("yes",))[0] == "yes"]
        few, last = int(book.value(f"{prefix}_recruit_years") or len(seen)), max(numbers)
        self.recruits = geometric_mean([numbers[year][0] for year in seen[-few:]])
        spread = variance([math.log(numbers[year][0]) for year in seen[-max(few, 10) :]])
        n = list(numbers[last])
        for year in range(seen[-1], last + 1):
            own, error = numbers[year][0], told[year][1]
            if error is None:
                n[last - year] *= self.recruits / own
            elif book.value(f"{prefix}_shrink_recruits") == "yes":
                weighed = math.log(own) / error**2 + math.log(self.recruits) / spread
                n[last - year] *= math.exp(weighed / (1 / error**2 + 1 / spread)) / own
        return n

    def ssbs(self, f, is_autumn):
        """The SSB that a catch is judged by, and that of the year before."""
        spawning = self.future.ssb(self.n, f)
        if is_autumn:
            return spawning, self.current_ssb
        return self.future.ssb(self.future.older(self.n, f, self.recruits), f), spawning

    def rule(self, target, trigger):
        f = target
        for _ in range(200):
            f = target * min(1, self.future.ssb(self.n, f) / trigger)
        return f

    def for_catch(self, catch):
        return solve(lambda f: self.future.catch(self.n, f) - catch)
