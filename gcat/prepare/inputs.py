"""Read the matrix, the samples and the sets, and put the matrix the right way round."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from gcat.errors import UsageError
from gcat.io.contents import Expression, SampleSheet, SetCollection
from gcat.io.expression import read_expression
from gcat.io.gene_map import read_gene_map
from gcat.io.samples import read_samples
from gcat.io.sets import read_sets
from gcat.notices import Notices
from gcat.prepare.samples import (
    SampleTable,
    find_link,
    join_by_name,
    join_by_position,
    own_table,
    refuse_repeated_samples,
    transposed,
)
from gcat.prepare.text import sentence
from gcat.settings import DataSettings


@dataclass(frozen=True)
class Inputs:
    """Everything that was read. Nothing in it is changed afterwards."""

    expression: Expression  # as read, but always with genes in rows
    samples: SampleTable | None
    collections: list[SetCollection]
    gene_map: dict[str, list[str]] | None
    data: Any  # what the user gave as the matrix

    @property
    def sample_table(self) -> pd.DataFrame | None:
        """A row for each of `expression.samples`, in that order."""
        return None if self.samples is None else self.samples.frame


def load(data: Any, sets: Any, samples: Any, settings: DataSettings, notices: Notices) -> Inputs:
    """Read everything, the small files first so that their faults show at once."""
    if settings.gene_map is not None and settings.gene_column is not None:
        raise UsageError("Give --gene-column or --gene-map, not both.")
    sheet = None if samples is None else read_samples(samples, notices)
    gene_map = None if settings.gene_map is None else read_gene_map(settings.gene_map, notices)
    collections = read_sets(sets, settings.ontology, notices)
    expression = read_expression(data, settings.layer, notices)

    if sheet is not None and not sheet.by_position:
        expression, table = _join_either_way_round(expression, sheet, settings.pseudobulk, notices)
        return Inputs(expression, table, collections, gene_map, data)

    if not expression.oriented and _genes_head_the_columns(expression, collections):
        expression = _turn(expression, "gene", notices)
    if settings.pseudobulk is None:  # barcodes repeat from one library to the next
        refuse_repeated_samples(expression)
    joined = own_table(expression) if sheet is None else join_by_position(expression, sheet, notices)
    return Inputs(expression, joined, collections, gene_map, data)


def _join_either_way_round(
    expression: Expression, sheet: SampleSheet, pseudobulk: str | None, notices: Notices
) -> tuple[Expression, SampleTable]:
    link = find_link(sheet, expression.samples)
    n_rows, n_columns, n_listed = len(expression.genes), len(expression.samples), len(sheet.table)
    if not expression.oriented and len(link.meanings) < min(n_columns, n_listed):
        across = find_link(sheet, expression.genes)
        # Ages or row numbers in the sheet can equal a few of many Entrez ids, so ask for more than a few.
        enough = (n_rows if n_rows > n_columns else min(n_rows, n_listed)) / 2
        named = not all(name.isdigit() for name in across.meanings) and len(across.meanings) > n_listed / 2
        if len(across.meanings) > len(link.meanings) and (named or len(across.meanings) > enough):
            expression, link = _turn(expression, "sample", notices), across
    return expression, join_by_name(expression, sheet, link, pseudobulk, notices)


def _genes_head_the_columns(expression: Expression, collections: list[SetCollection]) -> bool:
    """With no sample names to go by: do the sets name many columns and no row?"""
    rows, columns = set(expression.genes), {name for name in expression.samples if not name.isdigit()}
    found: set[str] = set()
    for collection in collections:
        for genes in collection.sets.values():
            if not rows.isdisjoint(genes):
                return False
            found.update(columns.intersection(genes))
    return len(found) >= max(10, len(columns) / 20)


def _turn(expression: Expression, evidence: str, notices: Notices) -> Expression:
    notices.add(
        f"{sentence(expression.source)} has samples in rows and genes in columns, to judge by the {evidence} names, "
        "and is read that way."
    )
    return transposed(expression)
