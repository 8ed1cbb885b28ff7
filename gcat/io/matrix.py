"""The values of a text table, read in blocks into one array so that memory stays near the array's own size."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from gcat import limits
from gcat.errors import InputError
from gcat.io import headings
from gcat.io.columns import Columns, sort_columns
from gcat.io.contents import Expression
from gcat.io.frames import distinct_names
from gcat.io.numbers import NumberParser, is_missing, looks_numeric
from gcat.io.rows import Rows
from gcat.io.table import Table, find_table
from gcat.io.text import Line
from gcat.notices import Notices, first_few, plural

_BLOCK_VALUES = 200_000
_PREVIEW_ROWS = 1000
_PROJECTION_BYTES = 50_000_000  # with this much read, the share of the file that it took foretells the whole
# What HTSeq and STAR could not assign to a gene.
_UNASSIGNED = frozenset(
    {"__no_feature", "__ambiguous", "__too_low_aQual", "__not_aligned", "__alignment_not_unique"}
    | {"N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous"}
)
_TOTALS = ("total", "totals", "grandtotal", "sum", "mean", "average")


def read_plain_matrix(rows: Rows, notices: Notices) -> Expression:
    table = find_table(rows, notices)
    limits.require_at_most(len(table.header), limits.MAX_GENES, "columns", rows.name)
    preview = table.preview(_PREVIEW_ROWS)
    if not preview:
        raise InputError(f"{rows.name} has a header but no rows of values. Check the step that wrote it.")
    columns = sort_columns(table.header, list(zip(*preview, strict=True)), rows.name, notices)
    _check_header(table, columns, notices)
    expression = read_matrix(table, columns, table.body(), notices)
    return replace(_genes_only(expression, notices), oriented=False)


def read_matrix(table: Table, columns: Columns, body: Iterator[Line], notices: Notices) -> Expression:
    """`body` is what remains of `table.body()`."""
    name, samples = table.rows.name, [table.header[column] for column in columns.values]
    if not samples:
        raise InputError(f"{name}, line {table.header_line:,}: the header names no samples.")
    parser = NumberParser(name, table.rows.separator, notices)
    labels: list[list[str]] = []
    values = np.empty((0, len(samples)))
    name_at = sorted({*range(len(table.header))} - {*columns.values}).index(columns.names)

    for numbers, block_labels, texts in _blocks(body, columns, len(table.header)):
        first = len(labels)
        labels += block_labels
        limits.require_at_most(len(labels), limits.MAX_GENES, "rows of genes", name)

        def place(row: int, column: int, numbers: list[int] = numbers, first: int = first) -> str:
            gene = labels[first + row][name_at].strip()
            return f"{name}, line {numbers[row]:,}, gene {gene[:60]!r}, sample {samples[column][:60]!r}"

        block = parser.parse(texts, len(samples), place)
        if len(labels) > len(values):
            _grow(values, len(labels), table.rows)
        values[first : len(labels)] = block
    if not labels:
        raise InputError(f"{name} has a header but no rows of values. Check the step that wrote it.")
    values.resize((len(labels), len(samples)), refcheck=False)

    others = sorted({*range(len(table.header))} - {*columns.values})
    by_column = {
        c: [cell.strip() for cell in cells] for c, cells in zip(others, zip(*labels, strict=True), strict=True)
    }
    titles = distinct_names(table.header, columns.annotations)
    annotations = {title: by_column[c] for title, c in zip(titles, columns.annotations, strict=True)}
    gene_table = pd.DataFrame(annotations, dtype=object) if annotations else None
    return Expression(values, by_column[columns.names], samples, name, gene_table)


def _blocks(
    body: Iterator[Line], columns: Columns, width: int
) -> Iterator[tuple[list[int], list[list[str]], list[str]]]:
    """Line numbers, the cells that are not values, and the values as one text a row."""
    start, stop = columns.values[0], columns.values[-1] + 1
    others = sorted({*range(width)} - {*columns.values})
    together = stop - start == len(columns.values)  # then the values need never be split in Python
    numbers, labels, texts = [], [], []
    for number, text in body:
        if together:
            *before, text = text.split("\t", start)
            text, *after = text.rsplit("\t", width - stop)
            labels.append(before + after)
        else:
            cells = text.split("\t")
            labels.append([cells[column] for column in others])
            text = "\t".join([cells[column] for column in columns.values])
        numbers.append(number)
        texts.append(text)
        if len(texts) * len(columns.values) >= _BLOCK_VALUES:
            yield numbers, labels, texts
            numbers, labels, texts = [], [], []
    if texts:
        yield numbers, labels, texts


def _grow(values: np.ndarray, needed: int, rows: Rows) -> None:
    """Resize in place, which for a large array moves no data."""
    capacity, row_bytes = needed + needed // 8, values.shape[1] * values.itemsize
    share = rows.share_read() if needed * row_bytes > _PROJECTION_BYTES else None
    expected = max(capacity, needed / share if share else 0)
    limits.require_memory((expected - len(values)) * row_bytes, f"the rest of {rows.name}")
    values.resize((capacity, values.shape[1]), refcheck=False)


def _check_header(table: Table, columns: Columns, notices: Notices) -> None:
    """Samples may be numbered, but a first row with a gene's name and numbers may be no header at all."""
    corner, samples = table.header[columns.names], [table.header[column] for column in columns.values]
    if not corner or headings.key(corner) in headings.IDENTIFIER:
        return
    if all(looks_numeric(sample) or is_missing(sample) for sample in samples):
        place = f"{table.rows.name}, line {table.header_line:,}"
        if not all(map(str.isdecimal, samples)) or len(set(samples)) < len(samples):
            raise InputError(
                f"{place} holds values ({first_few(samples, 3)}) where the header should be. "
                "Add a first line with 'gene' and the sample names."
            )
        notices.warn(f"{place} was read as the header, though its sample names are numbers: {first_few(samples, 3)}.")


def _genes_only(expression: Expression, notices: Notices) -> Expression:
    """Without the rows that are no gene: totals, unassigned reads, and rows that nothing names."""
    genes, table, name = expression.genes, expression.gene_table, expression.source
    summaries = [row for row, gene in enumerate(genes) if gene in _UNASSIGNED]
    last = len(genes) - 1
    while last > 0 and headings.key(genes[last]) in _TOTALS:
        summaries.append(last)
        last -= 1
    nameless = [row for row, gene in enumerate(genes) if not gene and (table is None or not any(table.iloc[row]))]
    if summaries:
        notices.add(f"{name}: left out summary rows, which are not genes: {first_few(genes[r] for r in summaries)}.")
    if nameless:
        notices.add(f"{name}: left out {plural(len(nameless), 'row')} with no name.")
    if not summaries and not nameless:
        return expression
    kept = np.setdiff1d(np.arange(len(genes)), summaries + nameless)
    if not kept.size:
        raise InputError(f"{name} has no row with a gene's name. Put the names in the first column.")
    table = None if table is None else table.iloc[kept].reset_index(drop=True)
    return replace(expression, values=expression.values[kept], genes=[genes[row] for row in kept], gene_table=table)
