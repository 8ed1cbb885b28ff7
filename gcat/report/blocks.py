"""What a report is made of. Every string is plain text: the writers escape it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from gcat.report.style import Panel


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2  # 2 for a section, 3 within one


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: str = "plain"  # or lead, note, warning, quote (text to paste) or code


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    small: bool = False


@dataclass(frozen=True)
class KeyFigures:
    """A row of numbers to take in at a glance."""

    items: Sequence[tuple[str, str]]  # the number, and what it counts


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # so many columns on the left hold words; the rest hold numbers


@dataclass(frozen=True)
class Figures:
    """Panels side by side, in as many rows as they need. A page is 7.2 inches wide."""

    panels: Sequence[Panel]
    caption: str = ""


@dataclass(frozen=True)
class Choice:
    """Alternative sections. HTML shows the one that the reader picks, and PDF each in turn."""

    label: str
    options: dict[str, Sequence["Block"]]


@dataclass(frozen=True)
class SetTable:
    """The interactive table of all sets of one level. PDF leaves it out."""

    level: int


Block = Heading | Paragraph | Bullets | KeyFigures | Table | Figures | Choice | SetTable


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    set_data: Callable[[], dict[str, Any]] | None = None  # what each `SetTable` shows
