"""gcat's own test of the Class 3 null.

Relabelling keeps the correlation of the genes but erases their effects, which makes the variance of the rank sum too
large (Theorem 2). This method adds the estimated effects back to the relabelled scores.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from gcat.inference.gene_effects import estimate_effects
from gcat.inference.job import Job, Tails
from gcat.inference.tallies import Moments, t_tails
from gcat.kernels.tallies import interpolate
from gcat.kernels.vectors import padded

# The exact probit would double the cost of a resample. Between AUCs of 0.01 and 0.99 the table is within 3e-5.
_STEPS = 4096
_PROBITS = special.ndtri(np.clip(np.arange(_STEPS + 2) / _STEPS, 0.25 / _STEPS, 1 - 0.25 / _STEPS))


def test(job: Job) -> Tails:
    genes = job.local.genes
    effects = np.pad(estimate_effects(job), (0, padded(genes) - genes)).astype(np.float32)
    return probit_tails(job, lambda scores, index: np.add(scores, effects, out=scores))


def probit_tails(job: Job, add_effects: Callable[[np.ndarray, int], object]) -> Tails:
    """The observed AUC's probit over its sd among relabellings, after `add_effects(scores, batch index)` in place."""
    sets = job.statistic.sets
    pairs = sets.inside * sets.outside
    lowest, steps = job.null - pairs / 2, _STEPS / pairs

    def probits(index: int) -> np.ndarray:
        scores = job.gene_scores(index)
        add_effects(scores, index)
        sums = job.score_sets(scores)
        interpolate(sums, lowest, steps, _PROBITS)
        return sums

    excess = (job.observed - job.null) / pairs
    observed = np.sign(excess) * special.ndtri(np.minimum(0.5 + np.abs(excess), 1 - 0.25 / _STEPS))
    moments = Moments(observed)
    for batch in job.stream(probits):
        moments.add(batch)
    return Tails(*t_tails(observed, moments.sd, moments.count - 2))
