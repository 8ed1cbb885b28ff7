def shellQuote(value) {
    "'" + value.toString().replace("'", "'\\''") + "'"
}

// `--flag='value'` for each value, which may then hold any character and begin with a dash.
def flag(name, values) {
    def list = values instanceof Collection ? values : [values]
    list.findAll { value -> value != null && value != '' }.collect { value -> "--${name}=${shellQuote(value)}" }
}

def listed(cell) {
    cell instanceof CharSequence ? cell.toString().tokenize(';').collect { item -> item.trim() } : cell
}

process GCAT_RUN {
    tag "${meta.id}"
    label 'process_low'

    container 'gcat:0.1.0'

    input:
    tuple val(meta), val(contrast)
    tuple val(meta2), path(expression, stageAs: 'expression/*'), path(samples, stageAs: 'samples/*')
    tuple val(meta3), path(sets, stageAs: 'sets??/*'), path(ontology, stageAs: 'ontology/*')
    tuple val(meta4), path(gene_map, stageAs: 'gene_map/*')
    val report_format

    output:
    tuple val(meta), path("*.gcat.sets.tsv"), emit: sets
    tuple val(meta), path("*.gcat.genes.tsv"), emit: genes
    tuple val(meta), path("*.gcat.params.json"), emit: json
    tuple val(meta), path("*.gcat.report.{html,pdf}"), emit: report, optional: true
    tuple val("${task.process}"), val('gcat'), eval("gcat --version | sed 's/.* //'"), emit: versions_gcat, topic: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: "${meta.id}"
    def flags = [
        flag('samples', samples),
        flag('sets', sets),
        flag('ontology', ontology),
        flag('gene-map', gene_map),
        flag('group', contrast.variable),
        flag('covariate', listed(contrast.blocking)),
        flag('subset', listed(contrast.subset)),
        ['reference', 'target', 'continuous', 'time', 'event', 'pair', 'strata', 'pseudobulk', 'by'].collect { name ->
            flag(name, contrast[name])
        },
        flag('output', "${prefix}.gcat.sets.tsv"),
        flag('genes', "${prefix}.gcat.genes.tsv"),
        flag('params', "${prefix}.gcat.params.json"),
        flag('report', report_format ? "${prefix}.gcat.report.${report_format}" : null),
    ]
    """
    gcat run \\
        ${shellQuote(expression)} \\
        ${flags.flatten().join(' ')} \\
        --threads ${task.cpus} \\
        ${args}
    """

    stub:
    def prefix = task.ext.prefix ?: "${meta.id}"
    def report = report_format ? shellQuote("./${prefix}.gcat.report.${report_format}") : ''
    """
    touch ${shellQuote("./${prefix}.gcat.sets.tsv")} ${shellQuote("./${prefix}.gcat.genes.tsv")} ${report}
    echo '{}' > ${shellQuote("${prefix}.gcat.params.json")}
    """
}
