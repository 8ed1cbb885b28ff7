# limma's tests on simulated studies. Usage: Rscript peers.R FOLDER
# For each line of studies.tsv it reads NAME.values and NAME.sets, and writes NAME.tsv with a row a set.
suppressPackageStartupMessages(library(limma))
setwd(commandArgs(trailingOnly = TRUE)[1])
set.seed(0)

studies <- read.delim("studies.tsv", colClasses = c(name = "character", groups = "character"))
for (study in split(studies, seq_len(nrow(studies)))) {
    design <- cbind(1, as.integer(strsplit(study$groups, "")[[1]]))
    values <- readBin(paste0(study$name, ".values"), "double", study$genes * nrow(design))
    values <- matrix(values, study$genes, byrow = TRUE)
    sets <- lapply(strsplit(readLines(paste0(study$name, ".sets")), " "), as.integer)
    names(sets) <- seq_along(sets)

    found <- data.frame(
        camera = camera(values, sets, design, sort = FALSE)$PValue,
        estimated = camera(values, sets, design, inter.gene.cor = NA, sort = FALSE)$PValue,
        romer = NA,
        romer_mixed = NA
    )
    if (study$slow_sets > 0) {
        some <- seq_len(study$slow_sets)
        tails <- romer(values, sets[some], design, nrot = study$rotations)
        found$romer[some] <- pmin(2 * pmin(tails[, "Up"], tails[, "Down"]), 1)
        found$romer_mixed[some] <- tails[, "Mixed"]
    }
    write.table(found, paste0(study$name, ".tsv"), sep = "\t", row.names = FALSE)
}
