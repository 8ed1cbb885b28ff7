"""Two equal groups, on five studies and at three sizes: gcat's methods, and other tools on the same simulated data."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import pandas as pd

from gcat.calibration.scenarios import Scenario
from paper import peers
from paper.cells import NULLS, POWER, THIRD, Cell, experiment_on, rates, tests_of
from paper.studies import load

# shifted-permutation was shaped on the last two, with other seeds, and then run unchanged on the first three.
SIZES = {
    "all": (6, 20, 100),
    "p53": (6, 20),
    "pickrell": (6, 20),
    "lung_bhattacharjee": (100,),
    "nki": (100,),
}
OTHER_NULLS = {
    "d = 1": Scenario.shifted(1, THIRD),
    "d = 8": Scenario.shifted(8, THIRD),
    "d = 3 in half": Scenario.shifted(3, Fraction(1, 2)),
    "d = 3 and −3 in a fifth each": Scenario((3, -3, 0), (1, 1, 3)),
    "five grades from 0 to 3": Scenario.graded(3),
}


def cells() -> Iterator[Cell]:
    for part, compute in {"shifted": _shifted, "others": _others, "peers": _peers}.items():
        for study, sizes in SIZES.items():
            for samples in sizes:
                yield Cell(f"target/{part}/{study}/{samples}", partial(compute, study, samples))
    for samples in (6, 20):
        yield Cell(f"other-nulls/pickrell/{samples}", partial(_other_nulls, "pickrell", samples))
    yield Cell("resamples/pickrell/20", partial(_default_resamples, "pickrell", 20))


def _shifted(study: str, samples: int) -> pd.DataFrame:
    replicates = {6: 150, 20: 600, 100: 400}[samples]
    return rates(experiment_on(load(study), samples), NULLS, tests_of(["shifted-permutation"]), replicates)


def _others(study: str, samples: int) -> pd.DataFrame:
    experiment, methods = experiment_on(load(study), samples), ["bootstrap-t", "permutation", "independent"]
    nulls = rates(experiment, NULLS, tests_of(methods), 100)
    power = rates(experiment, POWER, tests_of(["shifted-permutation", "random-sets", *methods]), 40)
    return pd.concat([nulls, power])


def _peers(study: str, samples: int) -> pd.DataFrame:
    return peers.rates(experiment_on(load(study), samples), NULLS | POWER)


def _other_nulls(study: str, samples: int) -> pd.DataFrame:
    return rates(experiment_on(load(study), samples), OTHER_NULLS, tests_of(["shifted-permutation"]), 150)


def _default_resamples(study: str, samples: int) -> pd.DataFrame:
    """The same replicates with as many resamples as `gcat run` takes, and with as many as the other cells do."""
    experiment, methods = experiment_on(load(study), samples), ["shifted-permutation", "bootstrap-t"]
    tables = [
        rates(experiment, {"class-3": NULLS["class-3"]}, tests_of(methods, resamples=count), 60).assign(resamples=count)
        for count in (399, 2000)
    ]
    return pd.concat(tables)
