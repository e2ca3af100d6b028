"""One small network in every format: a -> b -| c d, and a node without edges."""

import io

import openpyxl
import polars as pl

from pinfold import from_edges

CLEAN = from_edges([("a", "b", 1), ("b", "c d", -1)], nodes=["é"])
ROWS = [["source", "target", "weight"], ["a", "b", 1], ["b", "c d", -1], ["é", "é", 0]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def parquet(rows):
    pl.DataFrame(rows[1:], rows[0], orient="row").write_parquet(saved := io.BytesIO())
    return saved.getvalue()


VERTICES = '% a note\n*Network n\n*Vertices 4\n1 a 0.1 0.2\n2 "b"\n3 "c d"\n4 "é"\n'
TEXTS = {
    "table.csv": 'source,target,weight\na,b,1\nb,"c d",-1\né,é,0\n',
    "n.sif": "a\tactivates\tb\nb\t-|\tc d\né\n",
    "n.topo": "Source\tTarget\tType\na\tb\t1\nb\tc d\t2\né\té\t0\n",
    "matrix.csv": ",a,b,c d,é\na,,1,,\nb,0,0,-1,0\nc d,,,,\né,,,,\n",
    "shuffled.csv": "Map;é;c d;b;a\nb;0;-1,0;0;0\na;0;0;1,0;0\né;0;0;0;0\nc d;0;0;0;0\n",
    "r-matrix.txt": '"a" "b" "c d" "é"\n"a" 0 1 0 0\n"b" 0 0 -1 0\n"c d" 0 0 0 0\n"é" 0 0 0 0\n',
    "arcs.net": VERTICES + "*Arcs\n1 2\n2 3 -1 c Red\n*Edges\n",
    "lists.paj": VERTICES + "*Arcslist\n1 2\n*arcs :2\n2 3 -1\n*Partition p\n*Vertices 1\n1\n",
    "matrix.net": VERTICES + "*Matrix\n0 1 0 0\n0 0 -1 0\n0 0 0 0\n0 0 0 0\n",
    "n.gml": """Creator "me" graph [ directed 1 # a note
        node [ id 0 label "a" graphics [ x 1 ] ] node [ id 1 label "b" ]
        node [ id 2 label "c d" ] node [ id 3 label "&#233;" ]
        edge [ source 0 target 1 value 1 ] edge [ source 1 target 2 value -1.0 ] ]""",
    "n.graphml": """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="k" for="node" attr.name="name"/>
        <key id="s" for="edge" attr.name="sign"><default>+</default></key>
        <graph edgedefault="directed"><edge source="n0" target="n1"/>
        <node id="n0"><data key="k">a</data></node><node id="n1"><data key="k">b</data></node>
        <node id="n2"><data key="k">c d</data></node><node id="n3"><data key="k">é</data></node>
        <edge source="n1" target="n2"><data key="s">inhibits</data></edge></graph></graphml>""",
}
FILES = {name: text.encode() for name, text in TEXTS.items()} | {
    "edges.xlsx": workbook(One=[["My edges"], [], *([None, *row] for row in ROWS)]),
    "notes.xlsx": workbook(About=[["Made in May"]], Data=ROWS),
    "two.xlsx": workbook(Nodes=[["Id"], ["a"], ["b"], ["c d"], ["é"]], Edges=ROWS[:3]),
    "n.parquet": parquet(ROWS),
    "unnamed.parquet": parquet([["0", "1", "2"], *ROWS[1:]]),
}
MATRIX_MARKET = "%%MatrixMarket matrix coordinate real general\n% a note\n3 3 1\n1 2 -1.5\n"
