"""What `gcat.calibrate` returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from gcat.calibration.verdicts import labels_of


@dataclass(frozen=True, repr=False, eq=False)
class Calibration:
    """`table` has a row for each scenario, test and α; `verdicts` a row for each test; `params` the settings."""

    table: pd.DataFrame
    verdicts: pd.DataFrame
    params: dict[str, Any]

    def __repr__(self) -> str:
        rows = zip(labels_of(self.verdicts), self.verdicts["verdict"], self.verdicts["reason"], strict=True)
        return "\n".join(f"{label}: {verdict}. {reason}" for label, verdict, reason in rows)
