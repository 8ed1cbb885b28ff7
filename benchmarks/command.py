"""The time and memory of the whole command on the bundled example."""

import subprocess
import tempfile
from pathlib import Path

from benchmarks.measure import GCAT, REPEATS, print_table, process_usage

COMMAND = [*GCAT, "run", "expression.tsv.gz", "--samples", "samples.tsv", "--sets", "go_bp.gmt.gz", "--quiet"]
COMMAND += ["--group", "bcrabl", "--reference", "NEG", "--target", "BCR/ABL", "-o", "results.tsv"]
RUNS = {
    "Default": [],
    "With `--report report.html`": ["--report", "report.html"],
    "`--resamples 100000`": ["--resamples", "100000"],
    "`--threads 1`": ["--threads", "1"],
    "`--threads 16`": ["--threads", "16"],
}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([*GCAT, "example", name], check=True, capture_output=True)
        env = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
        usages = {"The first run, which compiles": process_usage(COMMAND, folder, env)}
        for label, more in RUNS.items():
            repeats = [process_usage([*COMMAND, *more], folder, env) for _ in range(REPEATS)]
            usages[label] = min(repeats, key=lambda usage: usage.seconds)
    rows = ([label, f"{usage.seconds:.1f} s", f"{usage.peak_bytes / 1e6:.0f} MB"] for label, usage in usages.items())
    print_table(["Run", "Wall time", "Peak memory"], rows)


if __name__ == "__main__":
    main()
