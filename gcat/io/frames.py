"""Data that are already in pandas."""

from collections.abc import Iterable


def labels(names: Iterable[object]) -> list[str]:
    return [str(name).strip() for name in names]
