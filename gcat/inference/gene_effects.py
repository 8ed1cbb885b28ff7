"""The genes' true effects, estimated from their scores by nonparametric maximum likelihood."""

import numpy as np
from scipy import special

from gcat.inference.job import Job
from gcat.statistics.ranking import count_under

_PILOT_RELABELLINGS = 200
_SUPPORT_POINTS = 121
_BINS = 200
_EM_STEPS = 500


def estimate_effects(job: Job) -> np.ndarray:
    """An effect for each gene, in the order of the scores, and distributed as the true effects seem to be."""
    genes = job.local.genes
    pilot = job.stream(
        lambda index: job.gene_scores(index)[:, :genes].var(axis=1), min(_PILOT_RELABELLINGS, job.resamples.count)
    )
    noise = float(np.sqrt(np.quantile(np.concatenate(list(pilot)), 0.9)))
    return deconvolve(job.local.observed.scores, noise, job.local.model.residual_df + 2)


def deconvolve(scores: np.ndarray, noise: float, samples: int) -> np.ndarray:
    """A score is taken to be normal about its effect g, with sd `noise` * sqrt(1 + g² / (2 `samples`))."""
    if np.ptp(scores) < 1e-9 or noise == 0:
        return scores
    support = np.linspace(scores.min(), scores.max(), _SUPPORT_POINTS)
    counts, edges = np.histogram(scores, _BINS)
    sds = noise * np.sqrt(1 + support**2 / (2 * samples))
    likelihood = np.diff(special.ndtr((edges[:, None] - support) / sds), axis=0)[counts > 0] + 1e-100
    shares = counts[counts > 0] / len(scores)
    weights = np.full(_SUPPORT_POINTS, 1 / _SUPPORT_POINTS)
    for _ in range(_EM_STEPS):
        weights = np.maximum(weights * ((shares / (likelihood @ weights)) @ likelihood), 1e-100)
    quantiles = (count_under(scores[None], len(scores), 0.5)[0] + 0.5) / len(scores)
    return support[np.minimum(np.searchsorted(np.cumsum(weights), quantiles), _SUPPORT_POINTS - 1)]
