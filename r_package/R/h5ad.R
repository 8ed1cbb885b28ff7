# A study as AnnData: https://anndata.readthedocs.io/en/latest/fileformat-prose.html

# `wanted` names the columns that the analysis uses.
write_h5ad <- function(study, path, wanted) {
    children <- list(
        X = h5ad_matrix(study$values),
        obs = h5ad_frame(study$samples, study$sample_names, wanted),
        var = h5ad_frame(study$genes, study$gene_names, wanted)
    )
    write_hdf5(h5_group(children, encoding("anndata", "0.1.0")), path)
}

encoding <- function(type, version = "0.2.0") list(`encoding-type` = type, `encoding-version` = version)

# R's genes by samples, column by column, is AnnData's samples by genes, row by row: nothing is transposed.
h5ad_matrix <- function(values) {
    shape <- rev(dim(values))
    if (is.matrix(values)) {
        if (is.integer(values) && anyNA(values)) storage.mode(values) <- "double"
        return(h5_array(values, encoding("array"), shape))
    }
    parts <- list(data = values@x, indices = values@i, indptr = values@p)
    h5_group(lapply(parts, h5_array), c(encoding("csr_matrix", "0.1.0"), list(shape = shape)))
}

h5ad_frame <- function(table, index, wanted) {
    columns <- plain_columns(table)
    names(columns) <- make.unique(hdf5_name(names(columns)))
    # The list of names must fit in an attribute of 64 kB. The wanted columns always do.
    room <- 60000 %/% max(nchar(names(columns), "bytes"), 1)
    columns <- columns[rank(!names(columns) %in% wanted, ties.method = "first") <= room]
    layout <- list(`_index` = "_index", `column-order` = I(names(columns)))
    h5_group(lapply(c(list(`_index` = index), columns), h5ad_column), c(encoding("dataframe"), layout))
}

h5ad_column <- function(column) {
    if (is.factor(column)) {
        codes <- match(as.character(column), levels(column), nomatch = 0L, incomparables = NA) - 1L
        parts <- list(codes = codes, categories = as_text(levels(column)))
        return(h5_group(lapply(parts, h5ad_column), c(encoding("categorical"), list(ordered = 0L))))
    }
    if (!is.numeric(column)) {
        return(h5_array(as_text(column), encoding("string-array")))
    }
    h5_array(if (is.integer(column) && !anyNA(column)) as.integer(column) else as.double(column), encoding("array"))
}

# HDF5 reads a slash as a path, and AnnData keeps `_index` for itself.
hdf5_name <- function(names) sub("^(|\\.|_index)$", "\\1_", gsub("/", "|", names, fixed = TRUE))
