"""gcat's own test that a set is no more extreme than a random set of genes with its correlation.

It is `shifted-permutation` with the effects shuffled over the genes in every resample.
"""

import numpy as np

from gcat.inference.gene_effects import estimate_effects
from gcat.inference.gene_permutation import add_in_random_order
from gcat.inference.job import Job, Tails
from gcat.inference.shifted_permutation import probit_tails


def test(job: Job) -> Tails:
    effects = estimate_effects(job).astype(np.float32)
    return probit_tails(job, lambda scores, index: add_in_random_order(effects, scores, job.settings.seed, index))
