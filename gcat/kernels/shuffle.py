"""Random orders of the genes, which NumPy draws more slowly than the rest of a resample takes."""

import numpy as np

from gcat.kernels.compile import kernel


@kernel
def add_shuffled(values: np.ndarray, seeds: np.ndarray, shuffled: np.ndarray, rows: np.ndarray) -> None:
    """Add `values`, in a random order that its seed fixes, to each row: Fisher-Yates driven by SplitMix64."""
    for row in range(len(rows)):
        state = seeds[row]
        for i in range(len(values)):
            state += np.uint64(0x9E3779B97F4A7C15)
            bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            place = ((bits >> np.uint64(24)) * np.uint64(i + 1)) >> np.uint64(40)
            shuffled[i] = shuffled[place]
            shuffled[place] = values[i]
        for i in range(len(values)):
            rows[row, i] += shuffled[i]
