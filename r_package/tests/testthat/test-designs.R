test_that("a factor with numbered levels is adjusted for as a factor, however the table travels", {
    study <- simulated()
    fit <- summary(lm(study$values["g1", ] ~ status + batch + age, study$samples))
    by_column <- data.frame(sample = rownames(study$samples), study$samples, row.names = NULL)
    for (samples in list(study$samples, by_column)) {
        result <- run(study$values, study$sets, samples, group = "status", covariates = c("batch", "age"), subset = list(batch = 1:3))
        expect_equal(gene_values(result, "statistic", "g1"), fit$coefficients["statustumour", "t value"])
    }
})

test_that("pairs and a subset give R's paired t", {
    study <- simulated()
    result <- run(study$values, study$sets, study$samples, group = "status", pair = "patient", subset = list(batch = c(1, 3)))
    gene <- matrix(study$values["g1", study$samples$batch != 2], 2)
    expect_equal(gene_values(result, "statistic", "g1"), unname(t.test(gene[2, ], gene[1, ], paired = TRUE)$statistic))
})

test_that("survival with strata gives the command's table", {
    skip_if_not_installed("Biobase")
    sets <- test_file_of("sets.gmt")
    result <- run(readRDS(test_file_of("study.rds")), sets, time = "rfs_days", event = "rfs_event", strata = "lineage", seed = 5)
    expected <- command_table(
        test_file_of("study.h5ad"), "--sets", sets, "--time=rfs_days", "--event=rfs_event", "--strata=lineage", "--seed=5"
    )
    expect_equal(result, expected, tolerance = 1e-15, ignore_attr = c("genes", "params"))
})

test_that("a DGEList gives the fold changes of edgeR's log-CPM", {
    skip_if_not_installed("edgeR")
    study <- simulated()
    counts <- edgeR::DGEList(round(2^study$values), group = study$samples$status)
    result <- run(counts, study$sets, group = "group")
    logged <- edgeR::cpm(edgeR::calcNormFactors(counts), log = TRUE)
    tumour <- study$samples$status == "tumour"
    expect_identical(attr(result, "params")$scale, "counts")
    expect_equal(gene_values(result, "effect", rownames(logged)), unname(rowMeans(logged[, tumour] - logged[, !tumour])))
})

test_that("sparse cells, by type, give the result of their sums", {
    skip_if_not_installed("SingleCellExperiment")
    study <- simulated()
    cells <- expand.grid(sample = 1:24, type = c("007", "NA cells"), cell = 1:12, stringsAsFactors = FALSE)
    counts <- withr::with_seed(1, rpois(200 * nrow(cells), 2^(study$values[, cells$sample] - 7)))
    counts <- Matrix::Matrix(counts, 200, sparse = TRUE, dimnames = list(rownames(study$values), NULL))
    experiment <- SingleCellExperiment::SingleCellExperiment(
        list(counts = counts),
        colData = data.frame(study$samples[cells$sample, 1:2], type = cells$type, row.names = NULL)
    )
    result <- run(experiment, study$sets, group = "status", pseudobulk = "patient", pair = "patient", by = "type")
    expect_identical(unique(result$by), c("007", "NA cells"))

    chosen <- cells$type == "007"
    sums <- t(rowsum(t(as.matrix(counts[, chosen])), rownames(study$samples)[cells$sample[chosen]]))
    expected <- run(sums, study$sets, study$samples, group = "status", pair = "patient")
    expect_equal(result[result$by == "007", -1], expected, ignore_attr = c("genes", "params"))
})

test_that("a sparse matrix is never made dense", {
    skip_if_not_installed("SingleCellExperiment")
    # 800 GB as a dense matrix of doubles.
    counts <- Matrix::sparseMatrix(1:10, 1:10, x = 1, dims = c(2e5, 5e5), dimnames = list(paste0("g", 1:2e5), NULL), repr = "T")
    experiment <- SingleCellExperiment::SingleCellExperiment(list(counts = counts), colData = data.frame(donor = gl(5, 1e5)))
    options <- stage_study(list(data = experiment), withr::local_tempdir())
    expect_lt(file.size(options$data), 2e7)
    corner <- as_numbers(counts)[1:20, 1:20]
    expect_identical(as_numbers(DelayedArray::DelayedArray(corner))@x, rep(1, 10))
})

test_that("the options of the test arrive", {
    study <- simulated()
    options <- list(
        continuous = "age", local_statistic = "regression", global_statistic = "proportion", top = 20, method = "permutation",
        alternative = "mixed", empirical = TRUE, adjust = "westfall-young", confidence = 0.9, seed = 100000,
        min_size = 5, max_size = 50, max_missing = 0.1, collapse = "mean", scale = "log"
    )
    result <- do.call(run, c(list(study$values, list(study$sets, study$sets[1]), study$samples, threads = 1), options))
    expect_equal(attr(result, "params")[names(options)], options)
    expect_identical(as.vector(table(result$collection)), c(3L, 1L))
    expect_identical(result$ci_low, rep(NA_real_, 4))
})
