"""The command line that `python -m paper` and `python -m paper.error_rates` share."""

import argparse

from paper.cells import Cell


def run_cells(every: list[Cell], description: str | None) -> bool:
    """Run those that the arguments name. Whether the results are then complete."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("prefixes", nargs="*", help="run only the cells whose names begin so")
    parser.add_argument("--resume", action="store_true", help="skip the cells that paper/results already holds")
    parser.add_argument("--list", action="store_true", help="name the cells, and run none")
    arguments = parser.parse_args()
    named = [cell for cell in every if cell.name.startswith(tuple(arguments.prefixes) or "")]
    if not named:
        parser.error("no cell has such a name: see --list")
    cells = [cell for cell in named if not (arguments.resume and cell.is_done)]
    if arguments.list:
        print("".join(f"{cell.name}\n" for cell in cells), end="")
        return False
    for cell in cells:
        cell.run()
    return all(cell.is_done for cell in every)
