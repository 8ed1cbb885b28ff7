"""Write the image's constraints files from pyproject.toml: names and versions, with no download address.

Pins that still fit are kept; --upgrade takes the newest releases. Run it on Linux with the image's Python, and with R
installed, which rpy2 needs to report its dependencies.
"""

import argparse
import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).parent
IMAGE_PYTHON = (3, 11)
# What builds rpy2 and autograd-gamma, which come as source.
SOURCE_BUILDERS = ["setuptools", "wheel"]


def resolve(requirements: list[str], constraints: Path | None) -> list[str]:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--dry-run", "--ignore-installed", "--report", "-"]
    if constraints:
        command += ["--constraint", str(constraints)]
    done = subprocess.run(command + requirements, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit("pip found no solution. If an old pin is in the way, try --upgrade.")
    packages = [item["metadata"] for item in json.loads(done.stdout)["install"]]
    versions = {re.sub(r"[-_.]+", "-", package["name"]).lower(): package["version"] for package in packages}
    return [f"{name}=={versions[name]}" for name in sorted(versions)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--upgrade", action="store_true", help="ignore the present pins")
    upgrade = parser.parse_args().upgrade
    if sys.platform != "linux" or sys.version_info[:2] != IMAGE_PYTHON:
        sys.exit("Run this on Linux with Python {}.{}, as in the image.".format(*IMAGE_PYTHON))

    pyproject = tomllib.loads((HERE.parent / "pyproject.toml").read_text())
    project = pyproject["project"]
    for path, requirements in {
        HERE / "constraints.txt": project["dependencies"] + project["optional-dependencies"]["r"],
        HERE / "build-constraints.txt": pyproject["build-system"]["requires"] + SOURCE_BUILDERS,
    }.items():
        pins = resolve(requirements, path if path.exists() and not upgrade else None)
        path.write_text("\n".join(["# Written by container/pin.py.", *pins, ""]))


if __name__ == "__main__":
    main()
