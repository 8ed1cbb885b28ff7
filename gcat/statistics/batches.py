"""Resamples, which always come a full batch at a time."""

from dataclasses import dataclass

import numpy as np

# A multiple of the kernels' 16 lanes and 6 rows. The random streams depend on it, and so does every seeded result.
BATCH = 48


@dataclass(frozen=True)
class Weights:
    """Bootstrap resamples."""

    copies: np.ndarray  # resamples by samples: how often each sample was drawn


@dataclass(frozen=True)
class Relabellings:
    """In resample b, sample j takes the response and covariates of sample `order[b, j]`."""

    order: np.ndarray


Batch = Weights | Relabellings


def random_stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    """Random numbers that depend on nothing but the arguments."""
    return np.random.default_rng([index, int.from_bytes(purpose.encode()), seed])
