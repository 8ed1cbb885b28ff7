"""Corners that a format's own description allows."""

import pytest

GENES = ["TP53", "ACTB", "MYC", "EGFR"]


def test_obo_escapes_comments_and_several_stanzas_of_one_term(read):
    ontology = (
        "format-version: 1.4\n"
        "[Term]\nid: GO:0000001\nname: root\\, of \\{all\\}\\! ! a comment\n"
        "[Term]\nid: GO:0000002!no space\nname: child\n"
        "[Term]\nid: GO:0000003\nis_a: GO:0000002! child\n"
        '[Term]\nid: GO:0000002\nrelationship: part_of GO:0000001 {source="x"} ! root\n'
    )
    row = "\t".join(["DB", "P1", "TP53", "enables", "GO:0000003", *"abcdefghij", "", ""])
    collection = read.sets(f"!gaf-version: 2.2\n{row}\n", ontology)
    assert collection.descriptions == {"GO:0000001": "root, of {all}!", "GO:0000002": "child", "GO:0000003": ""}
    assert list(collection.sets.values()) == [["TP53"]] * 3


@pytest.mark.parametrize("description", ["na", "https://example.org/set", "genes of growth", "> genes", "# genes"])
def test_one_column_with_a_name_and_a_description(read, description):
    assert read.sets("\n".join(["MY_SET", description, *GENES])).sets == {"MY_SET": GENES}


@pytest.mark.parametrize("second", ["# from the paper", "NA"])
def test_the_first_gene_of_a_grp_is_not_its_name(read, second):
    expected = [GENES[0], *[second] * (second == "NA"), *GENES[1:]]
    assert read.sets("\n".join([GENES[0], second, *GENES[1:]])).sets == {"input": expected}


@pytest.mark.parametrize(("header", "first"), [('"","ind","values"', 1), (",ind,values", 0), ("ind,values", 1)])
def test_row_numbers_of_a_long_table_are_not_genes(read, header, first):
    pairs = [(name, gene) for name in ("a", "b") for gene in GENES]
    sets = read.sets("\n".join([header, *(f"{n},{name},{gene}" for n, (name, gene) in enumerate(pairs, first))])).sets
    assert sets["a"] == sets["b"] == GENES


def test_a_chip_may_have_a_probe_alone_on_its_line(read):
    chip = "Probe Set ID\tGene Symbol\tGene Title\n1_at\tTP53\tp53\nAFFX-1\n2_at\tMYC\n"
    assert read.gene_map(chip) == {"1_at": ["TP53"], "2_at": ["MYC"]}


@pytest.mark.parametrize("filler", ["na", "", "-666", ".", "-"])
def test_gct_13_with_numbers_in_a_row_of_sample_annotation(read, filler):
    gct = f"#1.3\n1\t2\t1\t1\nid\tsymbol\ta\tb\nage\t{filler}\t30\t40\n1_at\tTP53\t1.5\t2.5\n"
    expression = read.matrix(gct)
    assert expression.values.tolist() == [[1.5, 2.5]]
    assert expression.sample_table["age"].tolist() == ["30", "40"]


def test_a_gmt_from_write_csv_with_its_row_numbers(read):
    sets = read.sets('"","V1","V2","V3","V4"\n"1","a","na","TP53","MYC"\n"2","b","na","ACTB",\n').sets
    assert (sets["a"], sets["b"]) == (["TP53", "MYC"], ["ACTB"])


def test_an_empty_last_column_from_r_could_shift_the_header(read):
    read.samples("status\tnote\nS1\tnormal\t\nS2\ttumor\t\nS3\ttumor\t\n")
    assert "'status' heads the first column" in read.warnings[0]
