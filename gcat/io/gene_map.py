"""A table from the matrix's ids to the sets' ids."""

from typing import Any

from gcat.io.samples import read_text
from gcat.notices import Notices


def read_gene_map(path: Any, notices: Notices) -> dict[str, list[str]]:
    mapping: dict[str, list[str]] = {}
    for old, new, *_ in read_text(path).to_numpy():
        mapping.setdefault(old, []).append(new)
    return mapping
