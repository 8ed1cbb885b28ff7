"""From the files' contents to a `Study`: match samples and genes, scale, collapse and filter."""

from gcat.prepare.build import studies
from gcat.prepare.inputs import Inputs, load

__all__ = ["Inputs", "load", "studies"]
