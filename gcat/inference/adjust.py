"""Corrections for testing many sets that need only the p-values."""

import numpy as np
from scipy.stats import false_discovery_control


def benjamini_hochberg(pvalues: np.ndarray) -> np.ndarray:
    return false_discovery_control(pvalues, method="bh")


def benjamini_yekutieli(pvalues: np.ndarray) -> np.ndarray:
    return false_discovery_control(pvalues, method="by")


def bonferroni(pvalues: np.ndarray) -> np.ndarray:
    return np.minimum(pvalues * len(pvalues), 1)


def holm(pvalues: np.ndarray) -> np.ndarray:
    order = np.argsort(pvalues)
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1)
