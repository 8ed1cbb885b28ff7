"""Corrections that learn the overlap of the sets from their joint permutation distribution.

Each takes `counts`, sets by resamples with the observed study first: the set's p-value in that resample, times the
number of resamples.
"""

import numpy as np


def westfall_young(counts: np.ndarray) -> np.ndarray:
    """The step-down minP of Westfall and Young (1993), for the family-wise error."""
    observed = counts[:, 0]
    order = np.argsort(observed, kind="stable")
    smallest = np.full(counts.shape[1], np.inf, counts.dtype)
    adjusted = np.empty(len(counts))
    for row in order[::-1]:
        np.minimum(smallest, counts[row], out=smallest)
        adjusted[row] = np.count_nonzero(smallest <= observed[row]) / len(smallest)
    adjusted[order] = np.maximum.accumulate(adjusted[order])
    return adjusted


def yekutieli_benjamini(counts: np.ndarray) -> np.ndarray:
    """The resampling point estimate of the false discovery rate, of Yekutieli and Benjamini (1999)."""
    sets, total = counts.shape
    cutoffs, which, ties = np.unique(counts[:, 0].astype(np.intp), return_inverse=True, return_counts=True)
    first_cutoff = np.searchsorted(cutoffs, np.arange(total + 1))
    false = np.empty((len(cutoffs), total), np.int32)  # the sets that each resample rejects at each cutoff
    for b in range(total):
        false[:, b] = np.cumsum(np.bincount(first_cutoff[counts[:, b].astype(np.intp)], minlength=len(cutoffs) + 1))[
            :-1
        ]

    rates = np.empty(len(cutoffs))
    for i, (cutoff, rejected) in enumerate(zip(cutoffs, np.cumsum(ties), strict=True)):
        expected = sets * cutoff / total
        if rejected - np.quantile(false[i], 0.95, method="inverted_cdf") >= expected:
            rates[i] = np.mean(false[i] / np.maximum(false[i] + rejected - expected, 1e-9))
        else:
            rates[i] = np.mean(false[i] > 0)
    return np.minimum.accumulate(rates[::-1])[::-1][which]
