"""From the files' contents to a `Study`: match samples and genes, scale, collapse and filter."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gcat.errors import InputError, TooLittleData
from gcat.io.contents import Expression, SetCollection
from gcat.notices import Notices, first_few
from gcat.settings import DataSettings
from gcat.study import Factor, GeneSets, Membership, Numeric, Study, Variables


@dataclass(frozen=True)
class Inputs:
    """Everything that was read."""

    expression: Expression
    sample_table: pd.DataFrame | None  # a row for each of `expression.samples`, in that order
    collections: list[SetCollection]


def load(data: Any, sets: Any, samples: Any, settings: DataSettings, notices: Notices) -> Inputs:
    """Read the matrix, the samples and the sets."""
    from gcat.io.expression import read_expression
    from gcat.io.samples import read_samples
    from gcat.io.sets import read_sets

    collections = read_sets(sets, settings.ontology, notices)
    expression = read_expression(data, settings.layer, notices)
    table = expression.sample_table
    if samples is not None:
        sheet = read_samples(samples, notices).table
        key = max(sheet.columns, key=lambda name: sheet[name].astype(str).isin(expression.samples).sum())
        table = sheet.set_index(sheet[key].astype(str)).drop(columns=key).reindex(expression.samples)
    return Inputs(expression, table, collections)


def studies(inputs: Inputs, settings: DataSettings, notices: Notices, *, need_response: bool = True) -> Iterator[Study]:
    """The study to test."""
    expression = inputs.expression
    table = pd.DataFrame(index=expression.samples) if inputs.sample_table is None else inputs.sample_table
    named = (settings.group, settings.continuous, settings.time, settings.event, settings.pair, settings.strata)
    used = list(dict.fromkeys(name for name in (*named, *settings.covariates) if name))
    for name in used:
        if name not in table:
            raise InputError(f"There is no column {name!r}. The columns are {first_few(table.columns, 20)}.")
    table = table[used].astype(object).reset_index(drop=True)
    table = table[~(table.isna() | table.isin(["", "NA"])).any(axis=1)]
    chosen = [level for level in (settings.reference, settings.target) if level is not None]
    if len(chosen) == 2:
        table = table[table[settings.group].astype(str).isin(chosen)]
    table = table.loc[sorted(table.index, key=expression.samples.__getitem__)]

    def factor(name: str, order: list[str] | None = None) -> Factor:
        texts = table[name].astype(str).tolist()
        levels = order or sorted(set(texts))
        return Factor(name, np.array([levels.index(text) for text in texts]), tuple(levels))

    def numeric(name: str) -> Numeric:
        return Numeric(name, table[name].to_numpy(float))

    def covariate(name: str) -> Factor | Numeric:
        return factor(name) if pd.to_numeric(table[name], errors="coerce").isna().any() else numeric(name)

    variables = Variables(
        group=factor(settings.group, chosen if len(chosen) == 2 else None) if settings.group else None,
        continuous=numeric(settings.continuous) if settings.continuous else None,
        time=numeric(settings.time) if settings.time else None,
        event=numeric(settings.event) if settings.event else None,
        pair=factor(settings.pair) if settings.pair else None,
        strata=factor(settings.strata) if settings.strata else None,
        covariates=tuple(map(covariate, settings.covariates)),
    )
    rows = sorted(range(len(expression.genes)), key=expression.genes.__getitem__)
    values = np.ascontiguousarray(expression.values[np.ix_(rows, table.index)], dtype=float)
    varies = np.ptp(values, axis=1) > 0
    genes = [expression.genes[row] for row, kept in zip(rows, varies, strict=True) if kept]
    row_of = {gene: row for row, gene in enumerate(genes)}
    found = [
        (name, collection.name, collection.descriptions.get(name, ""), np.array(members))
        for collection in sorted(inputs.collections, key=lambda collection: collection.name)
        for name in sorted(collection.sets)
        for members in [sorted(row_of[gene] for gene in collection.sets[name] if gene in row_of)]
        if max(settings.min_size, 1) <= len(members) <= min(settings.max_size, len(genes) - 1)
    ]
    if not found:
        raise TooLittleData(f"No set has {settings.min_size} to {settings.max_size} of the analysed genes.")
    names, collections, descriptions, sets = map(list, zip(*found, strict=True))
    gene_sets = GeneSets(names, collections, descriptions, Membership.of(sets))
    yield Study(values[varies], genes, [expression.samples[row] for row in table.index], variables, gene_sets)
