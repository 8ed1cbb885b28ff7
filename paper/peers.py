"""limma's camera and romer and GSEApy's prerank, on the first of the replicates that gcat's methods get.

They are slow, so each replicate gives them a random part of its sets.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from gcat.calibration.experiment import Experiment
from gcat.calibration.rates import Rejections
from gcat.calibration.scenarios import Scenario, Simulated
from gcat.statistics.batches import random_stream
from paper.cells import ALPHAS

REPLICATES, SETS = 40, 500  # for camera
SLOW_REPLICATES, SLOW_SETS = 12, 150  # for romer and prerank
RESAMPLES = 199

# Each column of p-values: its method, its alternative, and the least that it can reach.
_TESTS = {
    "camera": ("camera", "two-sided", 0.0),
    "estimated": ("camera, estimated correlation", "two-sided", 0.0),
    "romer": ("romer", "two-sided", 2 / (RESAMPLES + 1)),
    "romer_mixed": ("romer", "mixed", 1 / (RESAMPLES + 1)),
    "prerank": ("prerank", "two-sided", 2 / (RESAMPLES + 1)),
}


def rates(experiment: Experiment, scenarios: dict[str, Scenario]) -> pd.DataFrame:
    parts = []
    for name, scenario in scenarios.items():
        found = _pvalues(experiment, scenario)
        for column, (method, alternative, smallest) in _TESTS.items():
            tally = Rejections(ALPHAS, smallest)
            for replicate in found:
                if len(pvalues := replicate[column].dropna().to_numpy()):
                    tally.add(pvalues)
            names = {"scenario": name, "method": method, "global_statistic": None, "alternative": alternative}
            parts.append(pd.DataFrame(names | tally.columns(scenario.is_null)))
    return pd.concat(parts)


def _pvalues(experiment: Experiment, scenario: Scenario) -> list[pd.DataFrame]:
    with tempfile.TemporaryDirectory() as temporary:
        folder, listed, preranked = Path(temporary), [], []
        for replicate in range(REPLICATES):
            study = experiment.simulated(scenario, replicate)
            assert study.variables.group is not None
            groups = study.variables.group.codes
            chosen = random_stream(experiment.seed, "peers", replicate).permutation(len(study.sets))[:SETS]
            sets = [study.sets[index] for index in chosen]
            slow = sets[:SLOW_SETS] if replicate < SLOW_REPLICATES else []
            study.values.tofile(folder / f"{replicate}.values")
            (folder / f"{replicate}.sets").write_text("".join(" ".join(map(str, rows + 1)) + "\n" for rows in sets))
            listed.append((replicate, "".join(map(str, groups)), len(study.values), len(slow), RESAMPLES))
            preranked.append(_prerank(study, groups, slow, replicate) if slow else pd.Series(dtype=float))
        columns = ["name", "groups", "genes", "slow_sets", "rotations"]
        pd.DataFrame(listed, columns=columns).to_csv(folder / "studies.tsv", sep="\t", index=False)
        subprocess.run(["Rscript", Path(__file__).with_suffix(".R"), folder], check=True)
        return [pd.read_csv(folder / f"{r}.tsv", sep="\t").assign(prerank=own) for r, own in enumerate(preranked)]


def _prerank(study: Simulated, groups: np.ndarray, sets: list[np.ndarray], seed: int) -> pd.Series:
    """The nominal p-value, which is taken among the permutations of the same sign and so is two-sided."""
    import gseapy

    t = stats.ttest_ind(study.values[:, groups == 1], study.values[:, groups == 0], axis=1).statistic
    table = gseapy.prerank(
        pd.Series(t, [f"G{row}" for row in range(len(t))]),
        {str(index): [f"G{row}" for row in rows] for index, rows in enumerate(sets)},
        min_size=1,
        permutation_num=RESAMPLES,
        threads=1,
        seed=seed,
        no_plot=True,
    ).res2d
    return pd.Series(table["NOM p-val"].to_numpy(float), table["Term"].astype(int))
