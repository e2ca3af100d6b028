"""Tables that other programs write: each is read rightly, or refused until an option settles it.

A slash ends a line.
"""

import pytest

from pinfold import InputError
from tests.formats.expectations import edges_of, read, spelt

SQUARE = "a,b,c/a,0,1,0/b,0,0,-1/c,0,0,0"
PLAIN, FLIPPED = "a>b, b>c -1", "b>a, c>b -1"
READ = {
    # Directions
    "from,to,sign,direction/a,b,1,forward/b,c,-1,reverse/c,d,1,both": "a>b, c>b -1, c>d, d>c",
    "from,to,weight,bidirectional/a,b,2,TRUE/b,c,-3,FALSE": "a>b 2, b>a 2, b>c -3",
    "from,to,weight,mutual/a,b,2,1/b,a,-1,1": "a>b 2, b>a -1",
    "from,to,weight,kind/a,b,2,undirected/b,c,-3,directed": "a>b 2, b>a 2, b>c -3",
    "a,b,1,undirected/b,c,-1,directed": "a>b, b>a, b>c -1",
    "a,b,<-|/c,d,|-": "a>b -1, b>a, d>c -1",
    "u,v,direction,weight/a,b,<-,2/b,c,-|,3/c,d,-,4": "b>a 2, b>c -3, c>d 4, d>c 4",
    "gene1,gene2,note,Direction,Score/a,b,inhibited by,|-,1/b,c,x,-,0.9": "b>a -1, b>c ?, c>b ?",
    "from,to,direction/a,b,up/b,c,down": PLAIN,
    "from,to,weight,direction/a,b,1,+/b,c,1,-": PLAIN,
    # Signs
    "from,to,sign/a,b,/b,c,NA/c,d,1": "a>b ?, b>c ?, c>d",
    "a,b,1/b,c,/c,d,-1": "a>b, b>c ?, c>d -1",
    "from,to,weight,pmid/a,b,2,-/b,c,3,-": "a>b 2, b>c 3",
    "voter,candidate,year,sign/a,b,2001,1/b,c,2002,-1": PLAIN,
    "u,v,time,sign/1,2,1001,1/2,3,1002,-1": "1>2, 2>3 -1",
    "from,to,logFC,edge_sign/a,b,-2,1/b,c,3,-1": PLAIN,
    "TARGET_FORUM,SOURCE_FORUM,POST,LINK_SENTIMENT/b,a,x1,1/c,b,x2,-1": PLAIN,
    # Headers
    "1)regulatorId,2)regulatedId,3)function/a,b,+/b,c,-/c,d,": f"{PLAIN}, c>d ?",
    "(1) To,(2) From,(3) Effect/b,a,+/c,b,-": PLAIN,
    "0,1,2/a,b,1/b,c,-1": PLAIN,
    ",0,1,2/0,5,7,1/1,7,9,-1": "5>7, 7>9 -1",
    "V1,V2,V3/5,7,1/7,9,-1": "5>7, 7>9 -1",
    "V1,V2/V2,V3": "V1>V2, V2>V3",
    '"from" "to" "sign"/"1" 5 7 1/"2" 7 9 -1': "5>7, 7>9 -1",
    "name,interaction,weight/Ca (2+) (pp) b,pp,-2": "Ca (2+)>b -2",
    "SUID,shared name/1,a (activates) b/2,b (inhibits) c": PLAIN,
    # Ids that only look odd
    "1.1,1.2,1/1.2,2.1,-1": "1.1>1.2, 1.2>2.1 -1",
    "Fish,Eggs & larvae,1/Eggs & larvae,R&D,-1": "Fish>Eggs & larvae, Eggs & larvae>R&D -1",
    "source,target,weight/a,!a,1/-1,0.5,1": "a>!a, -1>0.5",
    # Quotes and dictionaries
    'a\tb\t1\t"open/b\tc\t-1\tplain/c\td\t1\tclosed"': f"{PLAIN}, c>d",
    '"a"\t"b"\t1\t5" tall/b\tc\t-1\t"x" y': PLAIN,
    "a b {'weight': np.float64(-2), 'x': {'weight': 3}, 'y': \"it's\"}/b c {}": "a>b -2, b>c ?",
    "a,b,{'sign': '+', 'refs': [1, 2]}/b,c,{'sign': '-'}": PLAIN,
    # Matrices
    '"V1" "V2" "V3"/"1" NA 1 0/"2" 0 NA -1/"3" 0 0 NA': "1>2, 2>3 -1",
    '"a.b" "X1c" "if."/"a b" 0 1 0/"1c" 0 0 -1/"if" 0 0 0': "a b>1c, 1c>if -1",
    '"","X2","X1"/"1",1,0/"2",0,-1': "1>2, 2>1 -1",
    '"","V1","V2","V3"/"a",0,1,0/"b",0,0,-1/"c",0,0,0': PLAIN,
    '"";"a";"b";"c"/"1";NA;1,0;0/"2";0;NA;-1,0/"3";0;0;NA': PLAIN,
    ",a,b,c/a,-,1,0/b,0,\N{EM DASH},-1/c,0,0,NaN": PLAIN,
    ",a,b/a,-,+/b,-,0": "a>a -1, a>b, b>a -1",
    **{
        f"{corner},{SQUARE}": PLAIN
        for corner in ("gene", "From \\ To", "regulator", "effect of row on column", "rows: TFs")
    },
}
CORNERS = ["to\\from", "Target", "TargetSource", "affected \\ affecting", "effect \\ cause"]
CORNERS += ["columns regulate rows", "rows regulated by columns", "source → target↓"]
SETTLED = [
    *((f"{corner},{SQUARE}", {"reverse": True}, FLIPPED) for corner in CORNERS),
    (f"to\\from,{SQUARE}", {"format": "matrix"}, PLAIN),
    (f"# Each column acts on the rows/,{SQUARE}", {"reverse": True}, FLIPPED),
    ("0,1,2/0,1,0/0,0,-1/0,0,0", {"format": "matrix"}, "0>1, 1>2 -1"),
    ("V1,V2,V3/NA,1,0/0,NA,-1/0,0,NA", {"format": "matrix"}, "V1>V2, V2>V3 -1"),
    ("a,0,1,0/b,0,0,-1/c,0,0,0", {"format": "matrix"}, PLAIN),
    ("1,0,1/0,1,1/1,1,-1", {"format": "matrix"}, "1>1, 1>3, 2>2, 2>3, 3>1, 3>2, 3>3 -1"),
    (",0,1,2/0,5,7,1/1,7,9,-1/2,9,5,1", {"format": "edgelist"}, "5>7, 7>9 -1, 9>5"),
    ("0,1,2/5,7,1/7,9,-1", {"columns": "0,1,2"}, "5>7, 7>9 -1"),
    ("0,1,2/5,7,1/7,9,-1", {"columns": "1,2,3"}, "0>1 2, 5>7, 7>9 -1"),
    (",a,b,c/a,0,1,-/b,-,0,-1/c,0,0,0", {"signs": "-=0"}, PLAIN),
    (",a,b,c/a,0,1,NA/b,0,0,-1/c,0,0,0", {"signs": "NA=?"}, f"{PLAIN}, a>c ?"),
    ("a,b,0.5/b,c,-/c,d,-2", {"signs": "-=0"}, "a>b 0.5, c>d -2"),
    ("a,b,activates/b,c,-/c,d,inhibits", {"signs": "-=?"}, "a>b, b>c ?, c>d -1"),
    ("a,b,0.5/b,c,/c,d,-2", {"signs": "=?"}, "a>b 0.5, b>c ?, c>d -2"),
    ("from,to,weight,inhibitory/a,b,2,no/b,c,3,yes", {"signs": "no=+,yes=-"}, "a>b 2, b>c -3"),
    ("from,to,weight,note/a,b,1,x/b,c,1,inhibition/c,d,1,y", {"columns": "1,2,3"}, "a>b, b>c, c>d"),
    ("from,to,direction/a,b,1/b,c,-1", {"columns": "from,to,direction"}, PLAIN),
    ("from,to,sign,direction/a,b,1,in/b,c,-1,out", {"columns": "from,to,sign"}, PLAIN),
    ("from,to,sign,note/a,b,1,activated by/b,c,-1,x", {"columns": "from,to,sign"}, PLAIN),
    ("year,voter,candidate,sign/2001,a,b,1/2002,b,c,-1", {"columns": "2,3,4"}, PLAIN),
    ("a,0.5,b/b,-0.7,c", {"columns": "1,3,2"}, "a>b 0.5, b>c -0.7"),
    ("a,0.5/b,0.7", {"format": "edgelist"}, "a>0.5, b>0.7"),
    ("b, a/c, !b", {"format": "boolnet"}, PLAIN),
    ("b, a/c, a | b", {"format": "boolnet"}, "a>b, a>c, b>c"),
    ("a,b AND c/b,a", {"format": "edgelist"}, "a>b AND c, b>a"),
]


@pytest.mark.parametrize("text", READ)
def test_it_is_read_rightly(text):
    assert edges_of(read(text.replace("/", "\n"))) == spelt(READ[text])


@pytest.mark.parametrize(("text", "options", "edges"), SETTLED)
def test_it_is_refused_with_the_option_that_settles_it(text, options, edges):
    text, (option,) = text.replace("/", "\n"), options
    with pytest.raises(InputError, match=f"`{option}`"):
        read(text)
    assert edges_of(read(text, **options)) == spelt(edges)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("", "Sea otter Orca {'weight': 1}", "line 1: .* is not two ids and a dictionary"),
        ("", "a b {}/#c d {}", "line 2: .* could be a comment or an edge"),
        ("", "a {'weight': 1}/b {'weight': 2}", "line 1"),
        ("", "a b 1/c", "line 2: .* weight of 0"),
        ("", "from,to,weight,arrow/a,b,-1,->/b,c,1,-|", "line 3: the arrow '-.' inhibits"),
        ("", "from,to,weight,flow/a,b,1,A->B/b,c,-1,B->A", "'flow' may say which way"),
        ("", "from,to,weight,reversible/a,b,1,yes/b,c,-1,no", "'reversible' may say which way"),
        ("", "0,1,0,1,1,0/1,0,0,1,0,0/0,1,1,0,0,1", "like a matrix, but is not square"),
        ("", "a,b,c,node/0,1,0,a/0,0,1,b/1,0,0,c", "column 4 has the labels of a matrix"),
        ("n.sif", "a 1 b 0.5/b -1 c 0.7", "line 1: '0.5' looks like a weight"),
        ("n.sif", "a + b/b - c 60", "line 2: '60' looks like a weight"),
        ("n.sif", "1 + 2 100/2 - 3 60", "line 1: '100' looks like a weight"),
        ("n.sif", "a + b P1/b - c P2/c + a P3", "line 1: 'P1' looks like a weight or a note"),
        ("", '*Vertices 2/*Arcs/1 2 1.0 sign "-"', "line 3: 'sign' after the value"),
    ],
)
def test_it_is_refused(name, text, message):
    with pytest.raises(InputError, match=message):
        read(text.replace("/", "\n"), name)


@pytest.mark.parametrize("header", ["Node1 Sign Node2 Weight", "u interaction v weight"])
def test_a_sif_header_may_name_a_weight(header):
    assert edges_of(read(f"{header}\na 1 b 100\nb -1 c 60", "n.sif")) == spelt("a>b 100, b>c -60")


def test_analyze_lists_what_it_passed_over(write, command, command_json):
    file = write(",from,to,year,arrow,note\n0,a,b,2001,<-,x\n1,b,c,2002,-|,y\n")
    report = command("analyze", file).stdout
    assert "Direction: 'from' influences 'to', unless 'arrow' says otherwise\n" in report
    assert report.endswith("Passed over: column 1, 'year', 'note'\n")
    assert command_json("analyze", file)["origin"]["passed_over"] == [
        "column 1",
        "'year'",
        "'note'",
    ]
