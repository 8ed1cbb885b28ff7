"""Reproduce the tables and figures of Barry, Nobel and Wright (2008), for docs/paper.md."""

from paper import correlations, simulations
from paper.command import run_cells

if run_cells([*correlations.cells(), *simulations.cells()], __doc__):
    from paper import figures, paper_tables

    figures.write()
    paper_tables.write()
