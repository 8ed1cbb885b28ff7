need_command <- function() {
    skip_if_not(nzchar(Sys.getenv("GCAT_COMMAND")) || nzchar(Sys.which("gcat")), "the gcat command is not installed")
}

test_file_of <- function(name) {
    skip_if_not(nzchar(Sys.getenv("GCAT_TEST_DATA")), "GCAT_TEST_DATA does not name the repository's test-data")
    file.path(Sys.getenv("GCAT_TEST_DATA"), name)
}

# 200 genes by 24 samples, in which the set `raised` is higher in tumours.
simulated <- function() {
    withr::local_seed(1)
    values <- matrix(rnorm(200 * 24, 8), 200, dimnames = list(paste0("g", 1:200), sprintf("%03d", 1:24)))
    samples <- data.frame(
        status = rep(c("healthy", "tumour"), 12), patient = rep(letters[1:12], each = 2),
        batch = factor(rep(1:3, each = 8)), age = runif(24, 20, 80), row.names = colnames(values)
    )
    sets <- list(raised = paste0("g", 1:15), flat = paste0("g", 16:30), other = paste0("g", 31:45))
    values[1:15, samples$status == "tumour"] <- values[1:15, samples$status == "tumour"] + 1
    list(values = values, samples = samples, sets = sets)
}

run <- function(..., resamples = 200) {
    need_command()
    suppressWarnings(gcat(..., resamples = resamples, quiet = TRUE), classes = "gcat_warning")
}

# A column of the gene table, in the order of `genes`.
gene_values <- function(result, column, genes) {
    table <- attr(result, "genes")
    table[[column]][match(genes, table$gene)]
}

expect_same_result <- function(actual, expected) {
    expect_identical(actual, expected, ignore_attr = "params")
}

# What the command writes for these flags, read without this package's reader.
command_table <- function(...) {
    output <- withr::local_tempfile(fileext = ".tsv")
    status <- system2(find_command(), shQuote(c("run", ..., "--resamples=200", "-o", output)), stderr = FALSE)
    stopifnot(status == 0)
    read.delim(output, colClasses = c(cluster = "character", statistic = "numeric"))
}
