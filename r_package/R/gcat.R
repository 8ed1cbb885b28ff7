gcat <- function(data, sets, samples = NULL,
                 group = NULL, reference = NULL, target = NULL, continuous = NULL, time = NULL, event = NULL,
                 pair = NULL, covariates = NULL, strata = NULL, subset = NULL,
                 pseudobulk = NULL, min_cells = 10, by = NULL,
                 layer = NULL, scale = "auto", gene_column = NULL, gene_map = NULL, collapse = NULL,
                 max_missing = 0.2, ontology = NULL, min_size = 10, max_size = 500,
                 local_statistic = NULL, global_statistic = "wilcoxon", method = "bootstrap-t", alternative = NULL,
                 threshold = NULL, top = NULL, empirical = FALSE, resamples = NULL, adjust = "bh", confidence = 0.95,
                 seed = 0, threads = NULL, quiet = FALSE, dry_run = FALSE,
                 report = NULL, output = NULL, key_added = "gcat") {
    options <- sapply(names(formals(gcat)), get, envir = environment(), simplify = FALSE)
    # Checked before the matrix is written, so that a slip costs no time.
    as_flags(options[setdiff(names(options), c(object_keywords, "subset"))])
    command <- find_command()
    call <- call_text(match.call(), options)
    folder <- tempfile("gcat")
    dir.create(file.path(folder, "sets"), recursive = TRUE)
    on.exit(unlink(folder, recursive = TRUE))

    options <- suppressMessages(stage(options, folder), if (quiet) "gcat_message" else character())
    results <- list(table = "table.tsv", genes = "genes.tsv", params = "params.json")
    results[] <- file.path(folder, results)
    flags <- as_flags(c(options[names(options) != "data"], results))
    run_command(command, c("run", flags, "--", as_text(options$data)), folder, call)
    if (dry_run) {
        return(invisible(NULL))
    }
    if (!quiet && length(c(report, output))) say("Wrote ", toString(c(output, report)), ".")

    params <- jsonlite::read_json(results$params, simplifyVector = TRUE, simplifyMatrix = FALSE)
    params$command <- call
    if (!is.null(layer)) params$layer <- layer
    structure(read_result(results$table), genes = read_result(results$genes), params = params)
}

object_keywords <- c("data", "sets", "samples", "gene_map")

# The call that repeats a run: the objects as the caller wrote them, and the options by their values.
call_text <- function(call, options) {
    arguments <- as.list(call)[-1]
    arguments <- Map(function(name, written) {
        value <- options[[name]]
        if (!name %in% object_keywords || is.null(value) || is_path(value)) {
            return(value)
        }
        if (is.language(written) && !grepl("^\\.\\.[0-9]", deparse(written, nlines = 1))) written else as.name(name)
    }, names(arguments), arguments)
    paste(trimws(deparse(as.call(c(quote(gcat::gcat), arguments)), width.cutoff = 500)), collapse = " ")
}
