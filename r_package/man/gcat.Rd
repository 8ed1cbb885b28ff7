\name{gcat}
\alias{gcat}
\alias{gcat-package}
\title{Test Gene Sets, Allowing for the Correlation Between Genes}
\description{
Scores each gene against a response, compares the scores of each set with those of the other genes, and finds
p-values by resampling whole samples. The work is done by the \command{gcat} command, so the result is the same as from
the shell or from Python.
}
\usage{
gcat(data, sets, samples = NULL,
     group = NULL, reference = NULL, target = NULL,
     continuous = NULL, time = NULL, event = NULL,
     pair = NULL, covariates = NULL, strata = NULL, subset = NULL,
     pseudobulk = NULL, min_cells = 10, by = NULL,
     layer = NULL, scale = "auto", gene_column = NULL, gene_map = NULL,
     collapse = NULL, max_missing = 0.2, ontology = NULL,
     min_size = 10, max_size = 500,
     local_statistic = NULL, global_statistic = "wilcoxon",
     method = "bootstrap-t", alternative = NULL,
     threshold = NULL, top = NULL, empirical = FALSE, resamples = NULL,
     adjust = "bh", confidence = 0.95,
     seed = 0, threads = NULL, quiet = FALSE, dry_run = FALSE,
     report = NULL, output = NULL, key_added = "gcat")
}
\arguments{
\item{data}{An \code{ExpressionSet}, \code{SummarizedExperiment}, \code{SingleCellExperiment}, \code{DGEList} or
  \code{EList}; a matrix, sparse matrix or data frame with genes in rows; or the path of any file that the command
  reads. A data frame without row names takes its gene ids from its first column of text. Normalisation factors and
  weights in the object are not used.}
\item{sets}{A named list of gene ids; a data frame with a row for each gene of each set, in the columns \code{source}
  and \code{target}; the paths of GMT or other files; or a list of these, one for each collection. Numbers are ids,
  such as Entrez's, and not row numbers.}
\item{samples}{A data frame with a row a sample, or a path. It is joined to \code{data} by its row names or by a column
  of sample names, never by position. A Bioconductor object brings its own.}
\item{group}{The column of the sample table whose groups are compared. Give one response: \code{group},
  \code{continuous}, or \code{time} with \code{event}.}
\item{reference, target}{Two levels of \code{group}. \code{"up"} means higher in \code{target}, and other samples are
  left out. Without them, the reference is the first level in sorted order, whatever the order of a factor.}
\item{continuous}{A numeric column to test the trend with.}
\item{time, event}{The columns of follow-up time, and of whether it ended in the event.}
\item{pair}{The column of the subject or block that matched samples share.}
\item{covariates}{Columns to adjust for. A factor is categorical, even if its levels are numbers.}
\item{strata}{A column of batches, within which samples are compared and resampled.}
\item{subset}{The samples to keep, as in \code{list(lineage = "B", stage = c(1, 2))} or \code{"lineage=B"}.}
\item{pseudobulk}{For single cells: sum the counts of the cells that share this column and the response. A sparse
  matrix is not made dense.}
\item{min_cells}{Drop pseudobulk samples with fewer cells.}
\item{by}{Repeat the analysis for each level of this column, such as each cell type.}
\item{layer}{The name of the assay. By default \code{exprs} of an ExpressionSet, and otherwise the first.}
\item{scale}{The scale of the values: \code{"auto"}, \code{"log"}, \code{"linear"} or \code{"counts"}. Counts are
  filtered, scaled by TMM and logged.}
\item{gene_column}{The column of the gene table (\code{fData}, \code{rowData}) that holds the ids of the sets.}
\item{gene_map}{From the ids of \code{data} to those of the sets: a data frame of two columns, a named vector or list
  such as \code{AnnotationDbi::mapIds} returns, or a path.}
\item{collapse}{How to merge the rows of one gene: \code{"max-mean"}, \code{"mean"} or \code{"sum"}. By default the
  first, and the last for counts.}
\item{max_missing}{Drop genes that are missing in a larger share of the samples.}
\item{ontology}{The path of the OBO file that goes with a GAF file in \code{sets}.}
\item{min_size, max_size}{Skip sets with fewer or more analysed genes.}
\item{local_statistic}{The score of a gene: \code{"t"}, \code{"welch"}, \code{"fold-change"}, \code{"paired-t"},
  \code{"moderated-t"}, \code{"f"}, \code{"regression"} or \code{"cox"}. By default it follows from the response.}
\item{global_statistic}{The score of a set: \code{"wilcoxon"}, \code{"mean-difference"}, \code{"page"},
  \code{"proportion"}, \code{"fisher"} or \code{"ks"}.}
\item{method}{How p-values are found: \code{"bootstrap-t"}, \code{"bootstrap-quantile"}, \code{"shifted-permutation"},
  \code{"random-sets"}, \code{"permutation"}, \code{"analytic"}, \code{"gene-permutation"} or \code{"independent"}.
  See Details.}
\item{alternative}{\code{"two-sided"}, \code{"greater"}, \code{"less"}, or \code{"mixed"} for more change in either
  direction. By default two-sided, and mixed for three or more groups.}
\item{threshold, top}{For the proportion and Fisher statistics: a gene counts if its score is above \code{threshold},
  or among the \code{top} highest.}
\item{empirical}{With permutation: rank each score among its gene's permuted scores.}
\item{resamples}{By default 2,000, and 10,000 for methods that count a tail.}
\item{adjust}{The correction for testing many sets, within each collection: \code{"bh"}, \code{"by"},
  \code{"bonferroni"} or \code{"holm"}; with permutation also \code{"westfall-young"} or \code{"yekutieli-benjamini"}.}
\item{confidence}{The level of the interval.}
\item{seed}{The seed of the resamples. \code{set.seed} has no effect on them.}
\item{threads}{By default, the CPUs that the process may use. The result does not depend on it.}
\item{quiet}{Give only warnings and errors.}
\item{dry_run}{Read and match the input, say what would be tested, and return \code{NULL}.}
\item{report}{The path of a report to write, ending in \file{.html} or \file{.pdf}.}
\item{output}{A path to write the table to as well: \file{.tsv}, \file{.csv}, or \file{.h5ad} for an AnnData that holds
  the data and the whole result, from which \command{gcat plot} draws figures.}
\item{key_added}{Where in \code{uns} an \file{.h5ad} gets the result.}
}
\details{
The bootstrap methods and \code{"shifted-permutation"} test whether a set's genes have the same distribution of effects
as the other genes, whatever their correlation. \code{"random-sets"} tests whether it is more extreme than a random set
with its correlation. \code{"permutation"} and \code{"analytic"} allow for correlation but take all genes to have the
same effect, and are conservative where many change. \code{"independent"} and \code{"gene-permutation"} ignore
correlation, and their p-values are too small.

The summary and whatever gcat decided for you come as messages. A reason to doubt the result is a warning of class
\code{gcat_warning}. Input that cannot be analysed is an error of class \code{gcat_error}.
}
\section{The command}{
It is looked for in \code{getOption("gcat.command")}, then in the environment variable \env{GCAT_COMMAND}, then on the
\env{PATH}. To install it, with Python 3.11 or later, run this in a clone of gcat:
\preformatted{python3 -m venv .venv && .venv/bin/pip install .}
and then in R:
\preformatted{options(gcat.command = "/path/to/clone/.venv/bin/gcat")}
}
\value{
A data frame with a row a set, ordered by p-value. A number that does not apply is \code{NA}.
\item{by}{Only with \code{by}: the level.}
\item{set, collection, description}{The set's name, its file or list, and its description.}
\item{size}{Its genes among those analysed.}
\item{statistic}{The observed global statistic.}
\item{auc}{The chance that a gene of the set scores higher than one outside it. 0.5 is no difference.}
\item{boot_mean, ci_low, ci_high}{The bootstrap mean and interval: of \code{auc} for the Wilcoxon statistic, and
  otherwise of \code{statistic}.}
\item{direction}{\code{"up"} or \code{"down"}; under the mixed alternative, \code{"more"} or \code{"less"} change.}
\item{pvalue, padj}{The p-value, and its adjustment within the collection.}
\item{correlation, vif}{The mean residual correlation of its genes, and the variance inflation that follows.}
\item{cluster}{The strongest significant set with which it shares most of its genes, or \code{""}.}
\item{leading_genes}{The genes that carry the result, strongest first, joined by commas.}

\code{attr(result, "genes")} has a row a gene, with \code{gene}, \code{statistic}, \code{effect}, \code{pvalue} and
\code{padj}. \code{attr(result, "params")} is a list of the settings, the counts of what was kept, and the notices.
}
\references{
Barry WT, Nobel AB, Wright FA (2008). A statistical framework for testing functional categories in microarray data.
\emph{The Annals of Applied Statistics} 2(1), 286--315. \doi{10.1214/07-AOAS146}
}
\examples{
set.seed(1)
values <- matrix(rnorm(1000 * 24, mean = 8), 1000,
                 dimnames = list(paste0("g", 1:1000), paste0("s", 1:24)))
samples <- data.frame(status = rep(c("healthy", "tumour"), 12),
                      row.names = colnames(values))
sets <- list(raised = paste0("g", 1:20), unchanged = paste0("g", 21:40))
tumours <- samples$status == "tumour"
values[sets$raised, tumours] <- values[sets$raised, tumours] + 1

if (nzchar(Sys.which(getOption("gcat.command", Sys.getenv("GCAT_COMMAND", "gcat"))[1]))) {
    result <- gcat(values, sets, samples,
                   group = "status", reference = "healthy", target = "tumour")
    print(result[c("set", "auc", "ci_low", "ci_high", "direction", "padj")])
    head(attr(result, "genes"))
}
}
