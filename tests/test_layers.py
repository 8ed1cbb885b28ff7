"""Imports point one way."""

import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "gcat"
LAYERS = ["cli", "api", "calibration", "report", "io", "prepare", "design", "inference", "statistics", "kernels"]


def imports_of(layer):
    files = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/*.py")]
    assert files
    names = set()
    for module, imported in re.findall(
        r"^ *(?:from|import) ([\w.]+)(?: import (.*))?", "\n".join(map(Path.read_text, files)), re.M
    ):
        names |= {f"gcat.{name}" for name in imported.split(", ")} if module == "gcat" else {module}
    return {".".join(name.split(".")[: 2 if name.startswith("gcat.") else 1]) for name in names}


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_no_layer_imports_one_above_it(layer):
    assert not imports_of(layer) & {f"gcat.{above}" for above in LAYERS[: LAYERS.index(layer)]}


def test_readers_know_no_statistics_and_kernels_no_pandas():
    assert not imports_of("io") & {"gcat.design", "gcat.inference", "gcat.statistics"}
    assert imports_of("kernels") & {"numpy", "pandas"} == {"numpy"}
