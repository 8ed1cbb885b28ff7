# From R's containers to one form: `values` (genes by samples, with names), `samples` and `genes`.

as_study <- function(data, layer) {
    study <- if (methods::is(data, "SummarizedExperiment")) {
        names <- SummarizedExperiment::assayNames(data)
        assay <- if (length(c(names, layer))) match(choose_layer(layer, names), names) else 1
        list(
            values = SummarizedExperiment::assay(data, assay),
            samples = SummarizedExperiment::colData(data),
            genes = SummarizedExperiment::rowData(data)
        )
    } else if (methods::is(data, "eSet")) {
        names <- sort(Biobase::assayDataElementNames(data))
        list(
            values = Biobase::assayDataElement(data, choose_layer(layer, names[order(names != "exprs")])),
            samples = Biobase::pData(data),
            genes = Biobase::fData(data)
        )
    } else if (methods::is(data, "DGEList")) {
        list(values = data[[choose_layer(layer, "counts")]], samples = data$samples, genes = data$genes)
    } else if (methods::is(data, "EList")) {
        list(values = data[[choose_layer(layer, "E")]], samples = data$targets, genes = data$genes)
    } else if (length(dim(data)) == 2) {
        if (!is.null(layer)) stop_gcat("`layer` picks an assay of a Bioconductor object, and `data` is a plain table.")
        if (is.data.frame(data)) study_of_frame(data) else list(values = data)
    } else {
        stop_gcat(
            "`data` must be an ExpressionSet, a SummarizedExperiment, a DGEList, a matrix, a data frame or a path, ",
            "not an object of class ", class(data)[1], "."
        )
    }
    study$values <- as_numbers(study$values)
    with_names(study)
}

choose_layer <- function(layer, names) {
    if (is.null(layer)) {
        if (length(names) > 1) {
            note("Read the assay '", names[1], "'. `layer` can also be ", toString(sQuote(names[-1], FALSE)), ".")
        }
        return(names[1])
    }
    if (length(layer) != 1 || !layer %in% names) {
        stop_gcat("`data` has no assay '", toString(layer), "'. `layer` can be ", toString(sQuote(names, FALSE)), ".")
    }
    as.character(layer)
}

# Columns of text describe the genes. Without row names, the first of them names the genes.
study_of_frame <- function(frame) {
    frame <- as.data.frame(frame)
    numeric <- vapply(frame, function(column) is.numeric(column) || all(is.na(column)), NA)
    values <- as.matrix(frame[numeric], rownames.force = FALSE)
    colnames(values) <- names(frame)[numeric]
    genes <- frame[!numeric]
    if (is.character(attr(frame, "row.names"))) {
        rownames(values) <- rownames(frame)
    } else if (length(genes)) {
        rownames(values) <- as_text(genes[[1]])
        genes <- genes[-1]
    }
    list(values = values, genes = genes)
}

# A base matrix, or a dgCMatrix for anything sparse.
as_numbers <- function(values) {
    if (methods::is(values, "DelayedArray") && DelayedArray::is_sparse(values)) {
        values <- methods::as(values, "CsparseMatrix")
    }
    if (methods::is(values, "sparseMatrix")) {
        return(Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), values))
    }
    values <- as.matrix(values)
    if (!is.numeric(values)) stop_gcat("`data` holds ", typeof(values), " values, not numbers.")
    values
}

with_names <- function(study) {
    study$gene_names <- rownames(study$values)
    study$sample_names <- colnames(study$values)
    if (!all(dim(study$values))) {
        stop_gcat("`data` is empty: it has ", nrow(study$values), " genes and ", ncol(study$values), " samples.")
    }
    # A container's tables are in the order of its matrix, so they need no names.
    numbered <- function(noun, n) sprintf("%s%0*d", noun, nchar(n), seq_len(n))
    if (is.null(study$gene_names)) {
        if (!length(study$genes)) stop_gcat("`data` does not name its genes. Set rownames(data).")
        study$gene_names <- numbered("row", nrow(study$values))
    }
    if (is.null(study$sample_names)) {
        if (!length(study$samples)) stop_gcat("`data` does not name its samples. Set colnames(data).")
        study$sample_names <- numbered("sample", ncol(study$values))
    }
    study
}
