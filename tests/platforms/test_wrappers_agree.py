"""The R package and the pipeline keep up with the command, and one version serves everything."""

import re
from pathlib import Path

import click
import pytest
import yaml

import gcat
from gcat.cli import main

ROOT = Path(__file__).parents[2]
OPTIONS = {param.name: param for param in main.commands["run"].params if param.name != "help"}
CHOICES = {name: set(param.type.choices) for name, param in OPTIONS.items() if isinstance(param.type, click.Choice)}

NOT_IN_R = {
    "table": "the table is the return value",
    "genes": "the gene table is an attribute of the result",
    "params": "the settings are an attribute of the result",
}
NOT_IN_NEXTFLOW = {
    "dry_run": "a task must write its outputs; Nextflow has -stub and -preview",
    "quiet": "a task prints to its own log",
    "key_added": "no .h5ad is written, as each would be a copy of the matrix",
    "table": "--output is the table already",
}


def text(path):
    return (ROOT / path).read_text(encoding="utf-8")


def between(path, start, end):
    return text(path).split(start, 1)[1].split(end, 1)[0]


def long_flag(name):
    return max(OPTIONS[name].opts, key=len)


def r_defaults():
    arguments = between("r_package/R/gcat.R", "gcat <- function(", ") {").split(",")
    defaults = {name.strip(): default.strip() for name, _, default in (one.partition("=") for one in arguments)}
    defaults["expression"] = defaults.pop("data")
    return defaults


def test_r_has_every_option_and_no_other():
    assert sorted([*r_defaults(), *NOT_IN_R]) == sorted(OPTIONS)


def test_r_has_the_commands_defaults():
    with click.Context(main.commands["run"], resilient_parsing=True) as context:
        context.command.parse_args(context, [])
    for name, default in r_defaults().items():
        if not OPTIONS[name].required:
            expected = None if context.params[name] == () else context.params[name]
            assert yaml.safe_load(default) == expected, name  # NULL, FALSE and "text" are YAML too


def test_r_spells_each_flag_as_the_command_does():
    renamed = dict(re.findall(r'(\w+) = "(.+?)"', between("r_package/R/command.R", "renamed_flags <- c(", ")")))
    for name in r_defaults().keys() - {"expression"}:
        assert "--" + renamed.get(name, name.replace("_", "-")) in OPTIONS[name].opts


@pytest.mark.parametrize("name", CHOICES)
def test_r_help_lists_the_choices(name):
    item = re.split(r"\n\\item|\n}", text("r_package/man/gcat.Rd").split(f"\\item{{{name}}}", 1)[1])[0]
    assert set(re.findall(r'\\code\{"(.+?)"\}', item)) == CHOICES[name]


def test_nextflow_passes_every_option_and_no_other():
    module = between("nextflow/modules/gcat/run/main.nf", "script:", "stub:")
    flags = re.findall(r"flag\('([\w-]+)'", module) + re.findall(r" --(\w+)", module)
    flags += re.findall(r"'(\w+)'", re.search(r"\[(.*)\]\.collect \{ name", module)[1])

    arguments = between("nextflow/nextflow.config", "ext.args", "publishDir")
    from_params = dict(re.findall(r"'([\w-]+)': params\.(\w+)", arguments))
    from_params |= {flag: name for name, flag in re.findall(r"params\.(\w+).*' --(\w+)'", arguments)}
    assert all(long_flag(name) == f"--{flag}" for flag, name in from_params.items())
    accepted = re.findall(r"'(\w+)'", between("nextflow/main.nf", "def gcatOptions()", "}"))
    assert sorted(accepted) == sorted(from_params.values())

    wanted = [long_flag(name) for name in OPTIONS.keys() - {"expression"}]
    assert sorted([*(f"--{flag}" for flag in [*flags, *from_params]), *map(long_flag, NOT_IN_NEXTFLOW)]) == sorted(
        wanted
    )


def test_nextflow_module_documents_its_channels():
    module, meta = "nextflow/modules/gcat/run/main.nf", yaml.safe_load(text("nextflow/modules/gcat/run/meta.yml"))
    documented = [name for one in meta["input"] for part in (one if isinstance(one, list) else [one]) for name in part]
    assert re.findall(r"(?:val|path)[( ](\w+)", between(module, "input:", "output:")) == documented
    assert re.findall(r"emit: (\w+)", text(module)) == list(meta["output"])


@pytest.mark.parametrize(
    ("files", "pattern"),
    [
        ("CITATION.cff", r"(?m)^version: (\S+)"),
        ("r_package/DESCRIPTION", r"(?m)^Version: (\S+)"),
        ("nextflow/nextflow.config", r"\bversion = '(.+?)'"),
        ("nextflow/nextflow.config", r"container = 'gcat:(.+?)'"),
        ("nextflow/modules/gcat/*/main.nf", r"container 'gcat:(.+?)'"),
        ("Dockerfile", r'image\.version="(.+?)"'),
        ("galaxy_tool/macros.xml", r'"@TOOL_VERSION@">(.+?)<'),
        ("**.md", r"\bgcat[:_-](\d+\.\d+\.\d+)"),
    ],
)
def test_one_version(files, pattern):
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md")] if files == "**.md" else ROOT.glob(files)
    assert {version for path in paths for version in re.findall(pattern, text(path))} == {gcat.__version__}
