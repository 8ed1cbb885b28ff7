"""Agreement with Bioconductor's safe, and with a loop over R's coxph.fit, on real studies."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import gcat


@pytest.fixture(scope="module")
def compare(shared):
    def run(study, results, **options):
        folder = shared / "data/studies" / study
        expected = pd.read_csv(shared / "reference" / results, sep="\t", index_col="set")
        files = folder / "expression.tsv.gz", shared / "data/sets/hallmark.gmt"
        table = gcat.run(*files, samples=folder / "samples.tsv", min_size=1, **options).table.set_index("set")
        assert_array_equal(table.loc[expected.index, "size"], expected["size"])
        return table.loc[expected.index], expected

    return run


@pytest.fixture(scope="module")
def against_safe(compare):
    options = {"group": "bcrabl", "target": "BCR/ABL", "reference": "NEG", "resamples": 10_000}
    return lambda **more: compare("all", "safe-all-hallmark.tsv", **options, **more)


def assert_same_z(ours, theirs, resamples):
    """The z of a mean over an sd has the Monte Carlo variance (1 + z² / 2) / B."""
    assert (np.abs(ours - theirs) <= 4 * np.sqrt((1 + theirs**2 / 2) * sum(1 / count for count in resamples))).all()


@pytest.mark.parametrize(
    ("method", "alternative"), [("permutation", "greater"), ("permutation", "mixed"), ("bootstrap-quantile", "greater")]
)
def test_counted_pvalues_agree_with_safe(against_safe, method, alternative):
    table, expected = against_safe(method=method, alternative=alternative)
    assert_array_equal(table["statistic"], expected[f"rank_sum_{alternative}"])
    theirs = expected[f"{method.replace('-', '_')}_{alternative}"]
    pooled = (table["pvalue"] + theirs) / 2
    assert (np.abs(table["pvalue"] - theirs) <= 4 * np.sqrt(2 * pooled * (1 - pooled) / 10_000) + 2e-4).all()


@pytest.mark.parametrize("alternative", ["greater", "mixed"])
def test_bootstrap_t_agrees_with_safe(against_safe, alternative):
    table, expected = against_safe(alternative=alternative)
    ours, theirs = (stats.t.isf(p, 78) for p in (table["pvalue"], expected[f"bootstrap_t_{alternative}"]))
    assert_same_z(ours, theirs, (10_000, 10_000))


def test_the_proportion_statistic_equals_safes(against_safe):
    table, expected = against_safe(
        method="independent", global_statistic="proportion", threshold=2, alternative="greater"
    )
    assert_allclose(table["statistic"], expected["proportion_t2_greater"], rtol=1e-6)


def test_cox_agrees_with_a_loop_over_coxph(compare):
    table, expected = compare("nki", "cox-nki-hallmark.tsv", time="os_years", event="os_event", alternative="greater")
    assert_array_equal(table["statistic"], expected["rank_sum"])
    assert_same_z(stats.t.isf(table["pvalue"], 294), expected["bootstrap_z"], (2000, 1000))
