"""From a value for each gene to a value for each set, for 16 resamples at once."""

import numpy as np

from gcat.kernels.compile import kernel
from gcat.kernels.vectors import LANES, filled, larger, load, smaller, store, transpose, widened


@kernel
def sum_sets(
    values: np.ndarray, starts: np.ndarray, members: np.ndarray, run: int, by_gene: np.ndarray, sums: np.ndarray
) -> None:
    """sums[s, b] = the sum of values[b] over set s. Runs of `run` genes are added in float32, and runs in float64."""
    for first in range(0, len(values), LANES):
        for gene in range(0, values.shape[1], LANES):
            transpose(values, (first, gene), by_gene, gene)
        for s in range(len(sums)):
            total = filled(sums, 0)
            i, end = starts[s], starts[s + 1]
            while i < end:
                stop = i + run if i + run < end else end
                s0 = s1 = s2 = s3 = filled(by_gene, 0)
                while i + 4 <= stop:
                    s0 += load(by_gene, (members[np.uint64(i)], 0))
                    s1 += load(by_gene, (members[np.uint64(i + 1)], 0))
                    s2 += load(by_gene, (members[np.uint64(i + 2)], 0))
                    s3 += load(by_gene, (members[np.uint64(i + 3)], 0))
                    i += 4
                while i < stop:
                    s0 += load(by_gene, (members[np.uint64(i)], 0))
                    i += 1
                total += widened((s0 + s1) + (s2 + s3))
            store(sums, (s, first), total)


@kernel
def largest_leads(
    under: np.ndarray,
    genes: int,
    starts: np.ndarray,
    members: np.ndarray,
    by_gene: np.ndarray,
    ordered: np.ndarray,
    leads: np.ndarray,
) -> None:
    """leads[s, b] = the one-sided Kolmogorov-Smirnov distance, from the number of genes `under` each gene."""
    for first in range(0, len(under), LANES):
        for gene in range(0, under.shape[1], LANES):
            transpose(under, (first, gene), by_gene, gene)
        for s in range(len(leads)):
            size = starts[s + 1] - starts[s]
            for i in range(size):
                store(ordered, (i, 0), load(by_gene, (members[starts[s] + i], 0)))

            # Batcher's merge exchange compares the same places whatever the values, so all lanes sort in step.
            top = 1
            while 2 * top < size:
                top *= 2
            bit = top
            while bit > 0:
                merging, distance, offset = top, bit, 0
                while True:
                    i = offset
                    while i + distance < size:
                        low, high = load(ordered, (i, 0)), load(ordered, (i + distance, 0))
                        store(ordered, (i, 0), smaller(low, high))
                        store(ordered, (i + distance, 0), larger(low, high))
                        i = (((i | bit) + 1) & ~bit) | offset
                    if merging == bit:
                        break
                    merging, distance, offset = merging // 2, merging - bit, bit
                bit //= 2

            lead = filled(leads, 0)
            for i in range(size):
                lead = larger(widened(load(ordered, (i, 0))) * size - i * genes, lead)
            store(leads, (s, first), lead / (size * (genes - size)))
