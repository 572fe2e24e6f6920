"""Running the chains until the years' totals are precise enough, or the cap is reached."""

import math
from dataclasses import dataclass

import numpy as np

from xlfish.methods import Floats
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.model.structure import Model, Posterior
from xlfish.methods.market.results.raising import year_totals
from xlfish.methods.market.sampler.chain import Chain
from xlfish.methods.market.sampler.diagnostics import diagnose_cells
from xlfish.methods.market.sampler.workers import pool
from xlfish.report import Progress

STRIDE = 50  # steps of a chain between reports of progress
FIRST_LOOK = 2.5  # draws for each effective draw wanted: R-hat seldom settles sooner
GROWTH = 1.25  # from one look at the diagnostics to the next


@dataclass(frozen=True)
class Sampling:
    """How the sampling ended."""

    chains: int
    draws: int  # over all chains, after the warm-up
    ess: float  # the lowest of any year's total in any age group
    rhat: float  # the highest
    converged: bool  # if not, the cap stopped it


def sample(
    model: Model, settings: Settings, workers: int | None, progress: Progress
) -> tuple[Posterior, Sampling, list[Chain]]:
    """Each chain has its own stream and all look at the same lengths, so the workers change nothing."""
    count = settings.chains
    chains = [Chain.start(model, seed, settings.sweeps) for seed in np.random.SeedSequence(settings.seed).spawn(count)]
    draws: list[list[Posterior]] = [[] for _ in chains]
    totals: list[list[Floats]] = [[] for _ in chains]
    cap = settings.most_draws // count
    length = min(cap, max(STRIDE, math.ceil(FIRST_LOOK * settings.target_ess / count)))
    progress("Sampling", 0, count * (model.warm_up + length))
    with pool(workers, count) as run:
        while True:
            while (done := chains[0].steps) < model.warm_up + length:
                steps = min(STRIDE, model.warm_up + length - done)
                tasks = [(model, chain, steps, settings.convention) for chain in chains]
                for at, (chain, drawn, raised) in enumerate(run(_advance, tasks)):
                    chains[at] = chain
                    draws[at].append(drawn)
                    totals[at].append(raised)
                    progress("Sampling", count * done + (at + 1) * steps, count * (model.warm_up + length))
            # Not by arviz-stats, whose 100 MB would be loaded while the workers hold theirs.
            ess, rhat = diagnose_cells(np.concatenate([part for chain in totals for part in chain], axis=-1), count)
            converged = bool(ess.min() >= settings.target_ess and rhat.max() < settings.target_rhat)
            if converged or length == cap:
                posterior = Posterior.joined([part for chain in draws for part in chain])
                return (
                    posterior,
                    Sampling(count, len(posterior), float(ess.min()), float(rhat.max()), converged),
                    chains,
                )
            length = min(cap, math.ceil(GROWTH * length))


def _advance(task: tuple[Model, Chain, int, str]) -> tuple[Chain, Posterior, Floats]:
    model, chain, steps, convention = task
    drawn = chain.advance(model, steps)
    return chain, drawn, year_totals(model, drawn, convention)
