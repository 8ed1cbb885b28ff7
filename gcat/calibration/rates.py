"""From the p-values of many replicates to rates of rejection, with their Monte Carlo errors."""

from collections.abc import Sequence

import numpy as np

_SLACK = 1 + 1e-9  # 20/400 must count as at most 0.05


class Rejections:
    """Sets that overlap or correlate are rejected together, so errors are taken over replicates and not over sets."""

    def __init__(self, alphas: Sequence[float], smallest_pvalue: float = 0.0) -> None:
        self._alphas = np.array(alphas)
        self._smallest = smallest_pvalue
        self._tested: list[int] = []
        self._rejected: list[np.ndarray] = []
        self._any: list[np.ndarray] = []

    def add(self, pvalues: np.ndarray) -> None:
        self._tested.append(len(pvalues))
        self._rejected.append(np.count_nonzero(pvalues <= self._alphas[:, None] * _SLACK, axis=1))
        self._any.append(pvalues.min() * len(pvalues) <= self._alphas * _SLACK)

    def columns(self, is_null: bool) -> dict[str, np.ndarray]:
        """A row for each α. What the method cannot reach with its resamples is NaN, and not 0."""
        tested, rejected = np.array(self._tested), np.array(self._rejected)
        replicates, empty = len(tested), np.full(len(self._alphas), np.nan)
        reached = np.where(self._smallest <= self._alphas * _SLACK, 1, np.nan)
        rate = reached * rejected.sum(axis=0) / tested.sum()
        error = (rejected - rate * tested[:, None]).std(axis=0, ddof=1) / tested.mean() / np.sqrt(replicates)
        fwer = np.where(self._smallest * tested.max() <= self._alphas * _SLACK, np.mean(self._any, axis=0), np.nan)
        nulls = {
            "rate": rate,
            "rate_se": error,
            "ratio": rate / self._alphas,
            "ratio_se": error / self._alphas,
            "fwer": fwer,
            "fwer_se": np.sqrt(fwer * (1 - fwer) / (replicates - 1)),
        }
        return {
            "alpha": self._alphas,
            **{name: column if is_null else empty for name, column in nulls.items()},
            "power": empty if is_null else rate,
            "power_se": empty if is_null else error,
            "sets": np.full(len(self._alphas), round(tested.mean())),
            "replicates": np.full(len(self._alphas), replicates),
        }
