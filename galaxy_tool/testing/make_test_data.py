"""Write the inputs of the Galaxy tests: the cuts in test-data/ in other formats, and simulated single cells."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

TARGET = Path(__file__).parents[1] / "test-data"
SOURCE = Path(__file__).parents[2] / "test-data"
# The sets that the Gene Ontology files hold: the first two are children of the third.
TERMS = ["MHC class II protein complex assembly", "response to leptin", "myelin assembly"]


def write(name: str, lines: list[str]) -> None:
    (TARGET / name).write_text("\n".join(lines) + "\n")


def write_awkward_samples(samples: pd.DataFrame) -> None:
    levels = samples["bcrabl"].map({"BCR/ABL": 'it\'s BCR/ABL+; $HOME "β"', "NEG": "-ve & `none` #1"})
    table = pd.DataFrame({"age": samples["age"], "patient's fusion, (RT-PCR)": levels})
    table.to_csv(TARGET / "awkward_samples.csv", na_rep="NA")


def write_probe_formats(matrix: pd.DataFrame, groups: pd.Series) -> None:
    probes = [f"{number}_at" for number in range(1000, 1000 + len(matrix))]
    rows = ["\t".join(map(str, row)) for row in matrix.to_numpy()]
    names = "\t".join(matrix.columns)
    pairs = [f"{probe}\t{gene}" for probe, gene in zip(probes, matrix.index, strict=True)]
    write("probes.chip", ["Probe Set ID\tGene Symbol\tGene Title", *(f"{pair}\tna" for pair in pairs)])

    header = ["#1.2", "{}\t{}".format(*matrix.shape), f"NAME\tDescription\t{names}"]
    write("probes.gct", header + [f"{probe}\tna\t{row}" for probe, row in zip(probes, rows, strict=True)])
    write("probes.cls", [f"{len(groups)} 2 1", "# " + " ".join(groups.unique()), " ".join(groups)])

    header = [
        '!Series_title\t"A cut of the ALL study"',
        f"!Sample_geo_accession\t{names}",
        "!Sample_characteristics_ch1\t" + "\t".join(f'"fusion gene: {group}"' for group in groups),
        "!series_matrix_table_begin",
        f'"ID_REF"\t{names}',
    ]
    body = [f"{probe}\t{row}" for probe, row in zip(probes, rows, strict=True)]
    write("series_matrix.txt", [*header, *body, "!series_matrix_table_end"])


def write_ontology(sets: dict[str, list[str]]) -> None:
    ids = [f"GO:999999{number}" for number in range(len(TERMS))]
    ontology, annotations = ["format-version: 1.2", "ontology: go"], ["!gaf-version: 2.2"]
    for term, name, genes in zip(ids, ["first child", "second child", "parent"], map(sets.get, TERMS), strict=True):
        ontology += ["", "[Term]", f"id: {term}", f"name: {name}", "namespace: biological_process"]
        if name != "parent":
            ontology.append(f"is_a: {ids[-1]} ! parent")
        for gene in genes:
            fields = ["TEST", gene, gene, "involved_in", term, "TEST:1", "IEA", "", "P", "", "", "protein"]
            annotations.append("\t".join([*fields, "taxon:9606", "20200101", "TEST", "", ""]))
    write("terms.obo", ontology)
    write("terms.gaf", annotations)


def write_cells(genes: pd.Index, raised: list[str]) -> None:
    """Four donors before and after a drug, which trebles one set in B cells and cuts it to a third in T cells."""
    rng = np.random.default_rng(0)
    levels = [["d1", "d2", "d3", "d4"], ["control", "drug"], ["B cell", "T cell"], range(8)]
    cells = pd.MultiIndex.from_product(levels, names=["donor", "condition", "cell type", "cell"]).to_frame(index=False)
    fold = np.where(cells["condition"] == "drug", np.where(cells["cell type"] == "B cell", 3, 1 / 3), 1)
    means = rng.uniform(3, 8, len(genes)) * np.where(genes.isin(raised), fold[:, None], 1)
    counts = sparse.csr_matrix(rng.poisson(means).astype(np.int16))
    obs = cells.drop(columns="cell").rename(index="cell{}".format)
    var = pd.DataFrame({"symbol": genes}, index=[f"feature{number}" for number in range(len(genes))])
    empty = sparse.csr_matrix(counts.shape, dtype=np.float32)  # so that a run which ignores the layer fails
    anndata.AnnData(empty, obs, var, layers={"counts": counts}).write_h5ad(TARGET / "cells.h5ad", compression="gzip")


def main() -> None:
    matrix = pd.read_csv(SOURCE / "expression.tsv", sep="\t", index_col=0)
    samples = pd.read_csv(SOURCE / "samples.tsv", sep="\t", dtype=str).set_index("sample")
    lines = [line.split("\t") for line in (SOURCE / "sets.gmt").read_text().splitlines()]
    sets = {name: genes for name, _, *genes in lines}
    groups = samples["bcrabl"].dropna()[:20]

    write_awkward_samples(samples)
    write_probe_formats(matrix[groups.index], groups)
    write_ontology(sets)
    write_cells(matrix.index, sets[TERMS[0]])


if __name__ == "__main__":
    main()
