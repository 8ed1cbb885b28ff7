"""The options of one analysis, as the user gave them. `None` means that gcat chooses."""

from dataclasses import dataclass

SCALES = ("auto", "log", "linear", "counts")
COLLAPSE_RULES = ("max-mean", "mean", "sum")


@dataclass(frozen=True, kw_only=True)
class DataSettings:
    """Which samples, genes and sets to analyse, and against what."""

    group: str | None = None
    reference: str | None = None
    target: str | None = None
    continuous: str | None = None
    time: str | None = None
    event: str | None = None

    pair: str | None = None
    covariates: tuple[str, ...] = ()
    strata: str | None = None
    subset: tuple[tuple[str, str], ...] = ()  # (column, value); values of one column are alternatives
    pseudobulk: str | None = None
    min_cells: int = 10
    by: str | None = None

    layer: str | None = None
    scale: str = "auto"
    gene_column: str | None = None
    gene_map: str | None = None
    collapse: str | None = None
    max_missing: float = 0.2
    ontology: str | None = None
    min_size: int = 10
    max_size: int = 500

    @property
    def subset_texts(self) -> tuple[str, ...]:
        return tuple(f"{column}={value}" for column, value in self.subset)


@dataclass(frozen=True, kw_only=True)
class InferenceSettings:
    """How to test the sets."""

    local_statistic: str | None = None
    global_statistic: str = "wilcoxon"
    method: str = "bootstrap-t"
    alternative: str | None = None
    threshold: float | None = None
    top: int | None = None
    empirical: bool = False
    resamples: int | None = None
    adjust: str = "bh"
    confidence: float = 0.95
    seed: int = 0
    threads: int | None = None
