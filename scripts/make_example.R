# Makes the bundled study (gcat/example) and its small cuts (test-data).
#
#   apt-get install r-bioc-all r-bioc-annotate r-bioc-org.hs.eg.db r-bioc-go.db
#   Rscript scripts/make_example.R     # from the repository's root, with gcat's Python on the PATH

suppressPackageStartupMessages({
    library(Biobase)
    library(AnnotationDbi)
})
invisible(Sys.setlocale("LC_COLLATE", "C"))
data("ALL", package = "ALL")
data("hgu95All", package = "annotate")
human <- org.Hs.eg.db::org.Hs.eg.db

lookup <- function(database, keys, from, to) {
    suppressMessages(mapIds(database, keys, to, from, multiVals = "first"))
}

# The Entrez id and symbol of each gene, with its probe set of highest mean.
gene_table <- function() {
    probes <- names(sort(rowMeans(exprs(ALL)), decreasing = TRUE))
    genes <- data.frame(probe = probes, entrez = unlist(mget(probes, hgu95All)), row.names = NULL)
    genes <- genes[genes$entrez %in% keys(human), ]
    genes$symbol <- unname(lookup(human, genes$entrez, "ENTREZID", "SYMBOL"))
    genes <- genes[!duplicated(genes$symbol), ]
    genes[order(genes$symbol), ]
}

sample_table <- function() {
    patients <- pData(ALL)
    day <- function(text) as.Date(text, "%m/%d/%Y")
    lineage <- substr(patients$BT, 1, 1)
    mol_biol <- as.character(patients$mol.biol)
    days <- as.integer(day(patients$`date last seen`) - day(patients$date.cr))
    followed <- !is.na(days) & days > 0 & !is.na(patients$relapse)
    data.frame(
        sample = sampleNames(ALL),
        bcrabl = ifelse(lineage == "B" & mol_biol %in% c("BCR/ABL", "NEG"), mol_biol, NA),
        lineage = lineage,
        mol_biol = mol_biol,
        age = patients$age,
        sex = as.character(patients$sex),
        rfs_days = ifelse(followed, days, NA),
        rfs_event = ifelse(followed, as.integer(patients$relapse), NA)
    )
}

# A gene annotated to a term is in the sets of all the term's ancestors too.
go_sets <- function(genes) {
    links <- toTable(org.Hs.eg.db::org.Hs.egGO2ALLEGS)
    links <- links[links$Ontology == "BP" & links$gene_id %in% genes$entrez, ]
    symbols <- genes$symbol[match(links$gene_id, genes$entrez)]
    members <- lapply(split(symbols, links$go_id), function(set) sort(unique(set)))
    members <- members[lengths(members) >= 10 & lengths(members) <= 500]
    sets <- data.frame(id = names(members), name = unname(lookup(GO.db::GO.db, names(members), "GOID", "TERM")))
    sets$members <- unname(members)
    stopifnot(!anyNA(sets$name), !anyDuplicated(sets$name))
    sets[order(sets$name), ]
}

# Of the sets of 12 to 20 genes: the four highest and two lowest in BCR/ABL, and 24 spread over the alphabet.
few_sets <- function(sets, values, bcrabl) {
    sets <- sets[lengths(sets$members) %in% 12:20, ]
    t_of <- function(gene) t.test(gene[bcrabl %in% "BCR/ABL"], gene[bcrabl %in% "NEG"], var.equal = TRUE)$statistic
    ranks <- rank(apply(values, 1, t_of))
    by_rank <- order(vapply(sets$members, function(set) mean(ranks[set]), 0))
    extreme <- c(head(by_rank, 2), tail(by_rank, 4))
    others <- setdiff(seq_len(nrow(sets)), extreme)
    sets[sort(c(extreme, others[round(seq(1, length(others), length.out = 24))])), ]
}

write_lines <- function(lines, path) {
    connection <- if (endsWith(path, ".gz")) gzfile(path, "wb", compression = 9) else file(path, "wb")
    on.exit(close(connection))
    writeLines(lines, connection)
}

write_tsv <- function(frame, path) {
    write_lines(c(paste(names(frame), collapse = "\t"), do.call(paste, c(unname(frame), sep = "\t"))), path)
}

write_matrix <- function(values, path) {
    write_tsv(data.frame(gene = rownames(values), values, check.names = FALSE), path)
}

write_gmt <- function(sets, path) {
    write_lines(paste(sets$name, sets$id, vapply(sets$members, paste, "", collapse = "\t"), sep = "\t"), path)
}

genes <- gene_table()
samples <- sample_table()
sets <- go_sets(genes)
values <- round(exprs(ALL)[genes$probe, ], 2)
rownames(values) <- genes$symbol

write_matrix(values, "gcat/example/expression.tsv.gz")
write_tsv(samples, "gcat/example/samples.tsv")
write_gmt(sets, "gcat/example/go_bp.gmt.gz")

few <- few_sets(sets, values, samples$bcrabl)
kept <- genes$symbol %in% unlist(few$members)
write_matrix(values[kept, ], "test-data/expression.tsv")
write_tsv(samples, "test-data/samples.tsv")
write_gmt(few, "test-data/sets.gmt")

phenotypes <- data.frame(lapply(samples[-1], function(x) if (is.character(x)) factor(x) else x), row.names = samples$sample)
features <- data.frame(genes[kept, c("probe", "entrez")], row.names = genes$symbol[kept])
saveRDS(
    ExpressionSet(values[kept, ], AnnotatedDataFrame(phenotypes), AnnotatedDataFrame(features)),
    "test-data/study.rds"
)
stopifnot(system2("python", "scripts/make_example_h5ad.py") == 0)
