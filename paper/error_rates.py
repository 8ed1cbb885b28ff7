"""Measure the tables of docs/error-rates.md. The cells of other tools need R with limma, and GSEApy."""

from paper import designs, target
from paper.command import run_cells

if __name__ == "__main__" and run_cells([*target.cells(), *designs.cells()], __doc__):
    from paper import error_rate_tables

    error_rate_tables.write()
