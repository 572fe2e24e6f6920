"""The market workbook at the paper's size: what a run costs beside the fit, and the peak memory.

With `stratified`, 20 of each boat's 100 fish are aged, and all are measured, each in a row of its own.
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from tests.benchmarks.market_peer import PAPER_SIZE, write
from tests.benchmarks.timing import cpu, with_children
from xlfish import commands
from xlfish.methods import market
from xlfish.methods.market.simulate import cod_like
from xlfish.process import short_lived
from xlfish.report import Report

AGED = 20


def stratify(fishery, folder):
    fish = pd.read_csv(folder / "samples.csv").assign(length_cm=fishery.samples.lengths)
    turn = fish.groupby(["boat", fish.length_cm // 5]).cumcount()
    fish.loc[turn.groupby(fish.boat).rank(method="first") > AGED, ["age", "weight_kg"]] = np.nan
    fish.to_csv(folder / "samples.csv", index=False)


def timed_fit(*arguments, fit=market.fit, **keywords):
    start = time.process_time()
    found = fit(*arguments, **keywords)
    fitting.append(time.process_time() - start)
    return found


with tempfile.TemporaryDirectory() as name, short_lived():
    folder, xlfish, fitting = Path(name), (sys.executable, "-m", "xlfish"), []
    is_stratified = "stratified" in sys.argv
    write(fishery := cod_like(1, **PAPER_SIZE, length_class=1 if is_stratified else None)[0], folder)
    if is_stratified:
        stratify(fishery, folder)
    book = folder / "paper.xlsx"
    seconds, peak = with_children(*xlfish, "new", "market", book, "--from", folder, "--set", "market_ages=3,11")
    print(f"new: {seconds:.1f} s on the clock, peak {peak:.0f} MB")
    for workers in (1, 2, 4):  # the second finds results to replace
        seconds, peak = with_children(*xlfish, "run", book, "--set", f"market_workers={workers}")
        print(f"run, {workers} workers: {seconds:.1f} s on the clock, peak {peak:.0f} MB in all processes")

    with patch.object(market, "fit", timed_fit):
        whole = cpu(lambda: commands.run(book, [], Report(), ["market_workers=1"]))
    print(f"CPU s: a whole run {whole:.1f}, of which {whole - fitting[0]:.1f} outside the fit")
