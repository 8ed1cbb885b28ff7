"""Any bytes give a result or an InputError."""

import gzip
import os
import random
import re

import pytest

from gcat.errors import InputError

ROUNDS = int(os.environ.get("GCAT_FUZZ_ROUNDS", "25"))
GAF = "!gaf-version: 2.2\n" + "D\tI\tA\tenables\tGO:0000002\tR\tIDA\t\tP\tn\t\tprotein\tt\t2020\tU\t\t\n" * 2
OBO = "[Term]\nid: GO:0000001\nname: a\n\n[Term]\nid: GO:0000002\nalt_id: GO:3\nrelationship: part_of GO:0000001\n"
SEEDS = {
    "tsv": "Title\n\ngene\tname\ta\tb\nX\tx\t1.5\tNA\nY\ty\t3\t4e2\nTotal\t\t1\t2\n",
    "csv": '"","a","b"\n"X","1,5",2\n"Y ""z""",3,4\n',
    "spaces": '"a" "b"\n"X" 1 2\n"Y" 3 4\n',
    "semicolons": "sep=;\n#sample;age\ns1;1,234\ns2;2\n",
    "gct": "#1.2\n2\t2\nName\tDescription\ta\tb\nX\tna\t1\t2\nY\tna\t3\t4\n",
    "gct 1.3": "#1.3\n1\t2\t1\t1\nid\ts\ta\tb\ndose\tna\t1\t2\np\tX\t1\t2\n",
    "geo": '!Sample_geo_accession\t"G1"\n!Sample_characteristics_ch1\t"a: b"\n!series_matrix_table_begin\n'
    '"ID_REF"\t"G1"\n"p"\t1\n!series_matrix_table_end\n',
    "cls": "4 2 1\n# A B\n0 0 1 1\n",
    "continuous cls": "#numeric\n#a\n1 2 3\n#b\n4 5 6\n",
    "chip": "Probe Set ID\tGene Symbol\tGene Title\np1\tA /// B\tt\np2\t---\tt\n",
    "gmt": "S\tna\tA\tB\tC\nT\t\tA,1\tD\nU\tna\tA\n",
    "gmx": "S\tT\tU\nna\tna\tna\nA\tB\tA\nC\t\tD\n",
    "grp": "S\n# about\nA\nB\n",
    "long": "set\tgene\tweight\nS\tA\t1\nS\tB\t1\n",
    "pairs": "S\tA\nS\tB\nT\tA\nT\tC\n",
    "gaf": GAF,
    "obo": OBO,
}
PIECES = [
    *(bytes([byte]) for byte in b'\t\t\n\n\r""#!,; .-09\\>[:\0\xff\xe9\x81\x1c'),
    *(text.encode() for text in ["NA", "inf", "gene", "\ufeff", "²", "٣", "ſ", "\u2028", "9" * 30, "```", "\t" * 3]),
]


def mutated(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        parts = rng.choice([re.findall(rb"\w+|\W", content), content.splitlines(keepends=True)]) or [b""]
        at = rng.randrange(len(parts))
        parts[at : at + rng.choice([0, 1, 1, 2, 99])] = rng.choice([[], [rng.choice(PIECES)], [rng.choice(parts)]])
        content = b"".join(parts)
    return content


def read_every_way(read, content):
    """The number of readers that took it."""
    taken = 0
    for kind, arguments in (
        ("matrix", [content]),
        ("samples", [content]),
        ("gene_map", [content]),
        ("sets", [content, OBO]),
        ("sets", [GAF, content or "\n"]),
    ):
        try:
            result = getattr(read, kind)(*arguments)
        except InputError as error:
            assert ".dat" in str(error), content
            continue
        except Exception as error:
            raise AssertionError(f"{kind} of {content!r}") from error
        if kind == "matrix":
            assert result.values.shape == (len(result.genes), len(result.samples)), content
        taken += 1
    return taken


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_text(read, seed):
    rng = random.Random(seed)
    assert read_every_way(read, SEEDS[seed].encode())
    for _ in range(ROUNDS):
        read_every_way(read, mutated(SEEDS[seed].encode(), rng))


def test_random_pieces_and_bytes(read):
    rng = random.Random(0)
    for _ in range(ROUNDS * 3):
        read_every_way(read, b"".join(rng.choices([*PIECES, b"a", b"1"], k=rng.randrange(12))))
        read_every_way(read, rng.randbytes(rng.randrange(40)))


def test_damaged_containers(read, xlsx):
    rng, text = random.Random(0), SEEDS["tsv"]
    for content in (gzip.compress(text.encode(), mtime=0), text.encode("utf-16"), xlsx({"s": [["g", "a"], ["X", 1]]})):
        for _ in range(ROUNDS):
            at = rng.randrange(len(content))
            read_every_way(read, content[:at] + rng.choice([b"", rng.randbytes(1) + content[at + 1 :]]))
