"""The last step of make_example.R: test-data's matrix and sample table as one .h5ad."""

import anndata
import pandas as pd

expression = pd.read_csv("test-data/expression.tsv", sep="\t", index_col=0, keep_default_na=False)
samples = pd.read_csv("test-data/samples.tsv", sep="\t", dtype={"sample": object})
samples = samples.set_index(pd.Index(samples.pop("sample"), dtype=object))
# Plain objects and not pandas' string type, which older anndata releases cannot read.
for column in samples.select_dtypes(exclude="number"):
    samples[column] = pd.Categorical(samples[column], pd.Index(sorted(samples[column].dropna().unique()), dtype=object))
genes = pd.DataFrame(index=pd.Index(expression.index, dtype=object))
study = anndata.AnnData(expression[samples.index].to_numpy().T.copy(), obs=samples, var=genes)
study.write_h5ad("test-data/study.h5ad", compression="gzip")
