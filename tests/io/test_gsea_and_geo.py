"""GCT, CLS, chip and GEO's series matrix."""

import numpy as np
import pandas as pd
import pytest

GCT = "#1.2\n2\t2\nName\tDescription\ta\tb\nX\t7157\t1\t\nY\t4609\t3\t4\n"
GCT_13 = "#1.3\n2\t2\t1\t2\nid\tsymbol\ta\tb\ndose\tna\t10\t-666\ncell\tna\tA375\tPC3\np1\tX\t1\t2\np2\tY\t3\t4\n"
GEO = """!Series_title\t"A study"

!Sample_title\t"first"\t"second"\t"third"
!Sample_geo_accession\t"GSM1"\t"GSM2"\t"GSM3"
!Sample_characteristics_ch1\t"age: 50"\t"status: case"\t"age: 61"
!Sample_characteristics_ch1\t"status: control"\t"time: 10:30"\t"status: case"
!Sample_characteristics_ch1\t"title: Dr"\t""\t"smoker"
!Sample_characteristics_ch2\t"status: pool"\t"status: pool"\t"status: pool"
!series_matrix_table_begin
"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"
"1007_s_at"\t1.5\tnull\t3
"121_at"\t4\t5\t
!series_matrix_table_end
"""


def test_gct(read):
    expression = read.matrix(GCT)
    np.testing.assert_equal(expression.values, [[1, np.nan], [3, 4]])
    assert expression.gene_table["Description"].tolist() == ["7157", "4609"]
    assert expression.oriented


def test_gct_with_annotations(read):
    expression = read.matrix(GCT_13)
    assert (expression.genes, expression.values.tolist()) == (["p1", "p2"], [[1, 2], [3, 4]])
    assert expression.sample_table.to_dict("list") == {"dose": ["10", ""], "cell": ["A375", "PC3"]}
    assert read.notices == []
    assert read.matrix("#1.3\n1\t2\t0\t0\nid\ta\tb\nX\t1\t2\n").values.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (GCT.replace("2\t2", "3\t2"), "line 2 promises 3 genes, but the file has 2"),
        (GCT.replace("2\t2", "1\t2"), "line 2 promises 1 genes, but the file has 2"),
        (GCT.replace("2\t2", "2\t3"), "line 2 promises 3 samples, but the header on line 3 names 2"),
        (GCT.replace("2\t2\n", ""), "second line"),
        (GCT_13.replace("1\t2\nid", "1\t1\nid"), "gene 'cell', sample 'a'"),
        (GEO[: GEO.index('"121')], "cut short: it ends after 1 genes"),
        (GEO[: GEO.index("!series_matrix")], "cut short"),
        (GEO[: GEO.index('"1007')] + "!series_matrix_table_end\n", "supplementary"),
        (GEO.replace('\t"third"', ""), "line 3 describes 2 samples, but the series has 3"),
        (GEO.replace("GSM3", "GSM4", 1), "not those of"),
    ],
    ids=range(10),
)
def test_refusals(read, content, words):
    assert words in read.refusal("matrix", content)


def test_geo_characteristics_go_by_key(read):
    expression = read.matrix(GEO)
    np.testing.assert_equal(expression.values, [[1.5, np.nan, 3], [4, 5, np.nan]])
    assert expression.sample_table.to_dict("list") == {
        "title": ["first", "second", "third"],
        "geo_accession": ["GSM1", "GSM2", "GSM3"],
        "age": ["50", "", "61"],
        "status": ["control", "case", "case"],
        "time": ["", "10:30", ""],
        "title:ch1": ["Dr", "", ""],
        "characteristics_ch1": ["", "", "smoker"],
        "status:ch2": ["pool"] * 3,
    }
    assert read.notices == []
    pd.testing.assert_frame_equal(read.samples(GEO).table, expression.sample_table)


def test_geo_samples_follow_the_matrix(read):
    expression = read.matrix(GEO.replace('"ID_REF"\t"GSM1"\t"GSM2"', '"ID_REF"\t"GSM2"\t"GSM1"'))
    assert expression.sample_table["title"].tolist() == ["second", "first", "third"]


# GSEA names labels in order of appearance (TemplateImpl.assignItems2ClassInOrder), and never lets one class's name
# stand for another.
@pytest.mark.parametrize(
    ("labels", "expected", "notices"),
    [
        ("0 0 1 1", "WT WT KO KO", 0),
        ("1 2 1 2", "WT KO WT KO", 0),
        ("1 1 0 0", "WT WT KO KO", 1),
        ("WT WT KO KO", "WT WT KO KO", 0),
        ("KO KO WT WT", "KO KO WT WT", 0),
        ("ko wt\nko wt", "KO WT KO WT", 0),
        ("b\ta\ta\tb", "WT KO KO WT", 1),
    ],
)
def test_cls(read, labels, expected, notices):
    sheet = read.samples(f"4 2 1\n#WT KO\n{labels}\n")
    assert sheet.table["class"].tolist() == expected.split()
    assert sheet.by_position
    assert len(read.notices) == notices


def test_continuous_cls(read):
    table = read.samples("#numeric\n#dose\n1 2.5 3\n\n#time in h\n4 5 6\n").table
    assert table.to_dict("list") == {"class": ["1", "2.5", "3"], "dose": ["1", "2.5", "3"], "time in h": list("456")}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("4 2 1\n# A B\n0 0 1\n", "line 3 has 3 labels, but line 1 promises 4"),
        ("4 2 1\n# A B C\n0 0 1 1\n", "line 2 has 3 class names, but line 1 promises 2"),
        ("4 2 1\n# A B\n0 0 1 2\n", "3 different labels"),
        ("4 2 1\n# A B\nB B x x\n", "B as A"),
        ("4 2 1\n0 0 1 1\n", "line missing"),
        ("#numeric\n#a\n1 2\n#b\n1\n", "'b' has 1 values, but 'a' has 2"),
    ],
)
def test_cls_refusals(read, content, words):
    assert words in read.refusal("samples", content)


@pytest.mark.parametrize(
    "content",
    [
        "Probe Set ID\tGene Symbol\tGene Title\np1\tA\tfirst, of two\np2\tB /// C\np3\t---\t---\np4\t\t\n",
        "Gene Title\tGene Symbol\tProbe Set ID\nx\tA\tp1\nx\tB\tp2\nx\tC\tp2\nx\tB\tp2\n",
        "p1,A\np2,B\np2,C\np3,\n",
        '"","gene_id","gene_name"\n"1","p1","A"\n"2","p2","B///C"\n',
        "transcript_id\tgene_id\tgene_name\nt1\tp1\tA\nt2\tp2\tB\nt3\tp2\tC\n",
        "^Annotation\n!Annotation_date = 2016\n#ID = probe\n!platform_table_begin\nID\tGene title\tGene symbol\n"
        "p1\tx\tA\np2\ty\tB///C\n!platform_table_end\n",
    ],
    ids=range(6),
)
def test_gene_maps(read, content):
    assert read.gene_map(content) == {"p1": ["A"], "p2": ["B", "C"]}


def test_a_gene_map_needs_two_columns(read):
    assert "needs two" in read.refusal("gene_map", "p1\np2\n")
