"""An expression matrix, from any source."""

import os
from typing import Any

import pandas as pd

from gcat.io.contents import Expression
from gcat.io.frames import labels
from gcat.io.h5ad import from_anndata, is_h5ad, read_h5ad
from gcat.io.samples import read_text
from gcat.notices import Notices


def read_expression(data: Any, layer: str | None, notices: Notices) -> Expression:
    if hasattr(data, "obs"):
        return from_anndata(data, layer)
    source = "the DataFrame"
    if not isinstance(data, pd.DataFrame):
        source = os.path.basename(data)
        if is_h5ad(data):
            return read_h5ad(os.fspath(data), source, layer)
        table = read_text(data)
        data = table.set_index(table.columns[0]).replace({"NA": "nan", "": "nan"})
    return Expression(data.to_numpy(float), labels(data.index), labels(data.columns), source, oriented=False)
