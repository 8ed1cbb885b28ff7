"""From the files' contents to a `Study`: match samples and genes, scale, collapse and filter."""

from gcat.prepare.build import studies
from gcat.prepare.inputs import Inputs, join

__all__ = ["Inputs", "join", "studies"]
