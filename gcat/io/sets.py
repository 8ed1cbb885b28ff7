"""Gene sets, from any source."""

import gzip
import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from gcat.io.contents import SetCollection
from gcat.io.frames import labels
from gcat.notices import Notices


def read_sets(sets: Any, ontology: str | None, notices: Notices) -> list[SetCollection]:
    return [_read(one) for one in (sets if isinstance(sets, list | tuple) else [sets])]


def _read(sets: Any) -> SetCollection:
    if isinstance(sets, pd.DataFrame):
        sets = {name: rows["target"] for name, rows in sets.groupby("source")}
    if isinstance(sets, Mapping):
        return SetCollection("sets", {str(k): list(dict.fromkeys(labels(v))) for k, v in sets.items()}, {})
    with (gzip.open if str(sets).endswith(".gz") else open)(sets, "rt") as stream:
        rows = [line.rstrip("\n").split("\t") for line in stream if line.strip()]
    members = {row[0]: list(dict.fromkeys(filter(None, row[2:]))) for row in rows}
    return SetCollection(os.path.basename(sets).split(".")[0], members, {row[0]: row[1] for row in rows})
