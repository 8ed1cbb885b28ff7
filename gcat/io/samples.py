"""A table of samples, from any source."""

import os
from typing import Any

import pandas as pd

from gcat.io.contents import SampleSheet
from gcat.notices import Notices


def read_text(path: Any) -> pd.DataFrame:
    return pd.read_csv(path, sep="," if ".csv" in str(path) else "\t", dtype=str, keep_default_na=False)


def read_samples(samples: Any, notices: Notices) -> SampleSheet:
    if isinstance(samples, pd.DataFrame):
        return SampleSheet(samples.reset_index(), "the sample table")
    table = read_text(samples)
    return SampleSheet(table, os.path.basename(samples), list(range(2, len(table) + 2)))
