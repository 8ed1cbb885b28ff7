"""The options of a calibration, checked. Imports nothing heavy."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from itertools import product
from numbers import Real
from typing import Any

from gcat import catalogue
from gcat.design.choices import check_choice, check_data_settings, check_inference_settings, check_whole
from gcat.errors import UsageError
from gcat.request import Request, chosen_in, data_settings_of, flag_of, inference_settings_of, several
from gcat.settings import InferenceSettings

NULLS = ("random-labels", "class-3")
SCENARIOS = (*NULLS, "additive", "multiplicative")
# With the observed study that makes 400, so that a test which counts a tail can reach 0.01 and 0.05 exactly.
RESAMPLES = 399
_FEWEST_REPLICATES = 10
_MOST_REPLICATES = 1_000_000
_LARGEST_DENOMINATOR = 20
_LARGEST_EFFECT = 100


@dataclass(frozen=True, kw_only=True)
class CalibrationSettings:
    method: tuple[str, ...] = ("bootstrap-t", "shifted-permutation", "permutation", "independent")
    global_statistic: tuple[str, ...] = (InferenceSettings.global_statistic,)
    alternative: tuple[str, ...] = ()
    scenario: tuple[str, ...] = SCENARIOS
    sample_size: int | None = None
    replicates: int = 200
    alpha: tuple[float, ...] = (0.1, 0.05, 0.01, 0.001)
    shift: float = 3.0
    share: str = "1/3"
    add: float = 1.0
    multiply: float = 1.5


@dataclass(frozen=True)
class CalibrationRequest:
    inputs: Request  # its inference settings are those that all tests share
    settings: CalibrationSettings

    @property
    def tests(self) -> list[InferenceSettings]:
        """Every combination, legal or not. A cutoff, and `empirical`, go only to the tests that take them."""
        shared, chosen, tests = self.inputs.inference_settings, self.settings, []
        for alternative, statistic, method in product(
            chosen.alternative or [None], chosen.global_statistic, chosen.method
        ):
            test = replace(shared, method=method, global_statistic=statistic, alternative=alternative, threads=1)
            if not catalogue.GLOBAL_STATISTICS[statistic].counts_genes:
                test = replace(test, threshold=None, top=None)
            resamples = RESAMPLES if shared.resamples is None else shared.resamples
            tests.append(replace(test, empirical=shared.empirical and method == "permutation", resamples=resamples))
        return tests

    @property
    def command(self) -> str:
        """The shell command that repeats the calibration; or the Python call, where some input is no file."""
        own = chosen_in(self.settings)
        run = self.inputs.command
        if run.startswith("gcat.run("):
            keywords = "".join(f", {name}={value!r}" for name, value in own.items())
            return f"gcat.calibrate{run.removeprefix('gcat.run')[:-1]}{keywords})"
        words = [
            word for name, values in own.items() for value in several(values) for word in (flag_of(name), str(value))
        ]
        return f"gcat calibrate{run.removeprefix('gcat run')} {shlex.join(words)}".rstrip()


def calibration_request_of(keywords: Mapping[str, Any]) -> CalibrationRequest:
    own = [field.name for field in fields(CalibrationSettings)]
    data = data_settings_of(keywords)
    check_data_settings(data)
    shared = inference_settings_of({name: value for name, value in keywords.items() if name not in own})
    settings = _checked({name: keywords[name] for name in own})
    # Under the one method that takes everything, and a statistic that takes a cutoff if any does.
    counting = [name for name in settings.global_statistic if catalogue.GLOBAL_STATISTICS[name].counts_genes]
    statistic = (counting or settings.global_statistic)[0]
    check_inference_settings(replace(shared, method="permutation", global_statistic=statistic))
    if shared.empirical and "permutation" not in settings.method:
        raise UsageError("--empirical is built from permuted scores. Add --method permutation, or leave it out.")
    return CalibrationRequest(Request(keywords["data"], keywords["sets"], keywords["samples"], data, shared), settings)


def _checked(given: dict[str, Any]) -> CalibrationSettings:
    lists: dict[str, Any] = {
        "method": catalogue.METHODS,
        "global_statistic": catalogue.GLOBAL_STATISTICS,
        "alternative": catalogue.ALTERNATIVES,
        "scenario": SCENARIOS,
    }
    values: dict[str, Any] = {}
    for name, choices in lists.items():
        for value in several(given[name]):
            check_choice(flag_of(name), value, choices)
        values[name] = tuple(dict.fromkeys(several(given[name])))
    values["scenario"] = tuple(name for name in SCENARIOS if name in values["scenario"])
    alphas = {_number("alpha", alpha, 0, 1) for alpha in several(given["alpha"])}
    values["alpha"] = tuple(sorted(alphas, reverse=True))
    values = {name: value for name, value in values.items() if value}

    if given["sample_size"] is not None:
        check_whole("--sample-size", given["sample_size"], 3)
        values["sample_size"] = int(given["sample_size"])
    check_whole("--replicates", given["replicates"], _FEWEST_REPLICATES, _MOST_REPLICATES)
    return CalibrationSettings(
        **values,
        replicates=int(given["replicates"]),
        shift=_number("shift", given["shift"], 0, _LARGEST_EFFECT),
        share=str(_share(given["share"])),
        add=_number("add", given["add"], 0, _LARGEST_EFFECT),
        multiply=_number("multiply", given["multiply"], 1, _LARGEST_EFFECT),
    )


def _share(value: Any) -> Fraction:
    """A set must hold exactly this share of shifted genes, so 0.33 is taken for 1/3."""
    try:
        exact = Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        exact = Fraction(0)
    simple = exact.limit_denominator(_LARGEST_DENOMINATOR)
    if not 0 < simple < 1 or abs(simple - exact) > 0.005:
        raise UsageError(
            f"--share must be a fraction between 0 and 1 with a denominator of at most {_LARGEST_DENOMINATOR}, "
            f"such as 1/3 or 0.2, not {value!r}."
        )
    return simple


def _number(name: str, value: Any, above: float, under: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not above < float(value) < under:
        raise UsageError(f"{flag_of(name)} must be a number over {above} and under {under}, not {value!r}.")
    return float(value)
