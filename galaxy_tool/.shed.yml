name: gcat
owner: gcat
description: Gene-set tests that allow for the correlation between genes
long_description: |
  gcat tests gene sets against groups, a continuous measurement or survival by resampling whole samples
  (Barry, Nobel and Wright 2008). It reads tables, AnnData, Bioconductor objects, GSEA's files and GEO series
  matrices, and handles pairs, batches, covariates, RNA-seq counts and single cells.
type: unrestricted
categories:
  - Transcriptomics
  - Statistics
exclude:
  - lint.sh
  - test.sh
  - testing
