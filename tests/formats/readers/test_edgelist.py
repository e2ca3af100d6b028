import gzip

import pytest

from pinfold import InputError, from_edges, read_network

CLEAN = from_edges([("a", "b", 1), ("b", "c", -1), ("c", "é", 1)])

TWINS = {
    "no header": "a,b,1\nb,c,-1\nc,é,1",
    "header": "source,target,weight\na,b,1\nb,c,-1\nc,é,1\n",
    "other names": "u,v,Sign\na,b,1\nb,c,-1\nc,é,1\n",
    "any order": "Weight,TO,From\n1,b,a\n-1,c,b\n1,é,c\n",
    "header in a comment": "# A title\n# ToNodeId\tFromNodeId\tSign\nb\ta\t1\nc\tb\t-1\né\tc\t1\n",
    "spaces": "% note\n  a  b 1\n\nb\tc   -1 \n# more\nc é +1\n",
    "quoted": '"source","target","weight"\n"a","b",1\n"b", "c",-1\n"c","é","1"\n',
    "further columns": 'a,b,1,"x,\n#y"\nb,c,-1,p;q\nc,é,1,\n',
    "decimal commas": "a;b;1,0\r\nb;c;\N{MINUS SIGN}1,0\r\n;;\r\nc;é;1\r\n",
    "trailing separators": "a,b,1,\nb,c,-1,\nc,é,1\n",
    "bars": "a|b|1\nb|c|-1\nc|é|1\n",
    "sign words": "a,b,Activation\nb,c,repression\nc,é,+\n",
    "sign in the middle": "a -> b\nb -| c\nc -> é\n",
    "a type that is no sign": "Source,Target,Type,Weight\na,b,tf,1\nb,c,tf,-1\nc,é,tf,1",
    "a type that is the sign": "SOURCE,TARGET,TYPE\na,b,activator\nb,c,Repressor\nc,é,-t>",
    "SIGNOR": "IDA\tENTITYA\tENTITYB\tIDB\tEFFECT\tTAX_ID\nP1\ta\tb\tP2\tup-regulates\t-1\n"
    "P2\tb\tc\tP3\tdown-regulates activity\t1\nP3\tc\té\tP4\tup-regulates quantity by x\t1\n",
    "flags": "source,target,source_genesymbol,is_stimulation,is_inhibition\n"
    "a,b,A,1,0\nb,c,B,False,True\nc,é,C,1,0\n",
    "magnitude and sign": "from,to,weight,sign\na,b,1,+\nb,c,1,-\nc,é,1,+\n",
    "pandas' row numbers": ",u,v,weight\n0,a,b,1\n1,b,c,-1\n2,c,é,1\n",
    "R's row numbers": '"from" "to" "sign"\n"1" "a" "b" 1\n"2" "b" "c" -1\n"3" "c" "é" 1\n',
    "bare row numbers": "1,a,b,1\n2,b,c,-1\n3,c,é,1\n",
    "titles": "Table S1,,\nEdges, as of May\n,,\nsource,target,weight\na,b,1\nb,c,-1\nc,é,1\n",
    "a title and no header": "The edges of my net\n\na\tb\t1\nb\tc\t-1\nc\té\t1\n",
    "Excel's sep line": "sep=;\na;b;1\nb;c;-1\nc;é;1\n",
    "a name that is a sign word": "u,v,trust\na,b,1\nb,c,-1\nc,é,1\n",
    "the same beside paired names": "node1,node2,trust\na,b,1\nb,c,-1\nc,é,1\n",
    "a column twice": "source,target,shared interaction,interaction\na,b,+,+\nb,c,-,-\nc,é,+,+",
    "a title of three words": "Table 1. Edges\nu,v,sign\na,b,1\nb,c,-1\nc,é,1\n",
    "unknown names": "who,whom,strength\na,b,1\nb,c,-1\nc,é,1\n",
    "decimal commas and tabs": "a\tb\t1,0\nb\tc\t-1,0\nc\té\t1\n",
    "decimal commas and spaces": "a b 1,0\nb c -1,0\nc é 1,0\n",
    "stray spaces": " Source , Target ,Weight \n a , b , 1\nb,c\N{NO-BREAK SPACE}, -1\nc,é,1 \n",
    "old Mac lines": "a,b,1\rb,c,-1\rc,é,1\r",
}


@pytest.mark.parametrize("text", TWINS.values(), ids=TWINS)
def test_an_ordinary_file_equals_its_clean_twin(write, text):
    assert read_network(write(text)).fingerprint == CLEAN.fingerprint


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_and_gzip(write, encoding, pack):
    network = read_network(write(pack(TWINS["header"].encode(encoding))))
    assert network.fingerprint == CLEAN.fingerprint
    assert bool(network.notes) == (encoding == "cp1252")


def test_another_code_page_can_be_named(write):
    file = write("да,нет,-1\n".encode("cp1251"))
    assert list(read_network(file, encoding="cp1251").ids) == ["да", "нет"]


@pytest.mark.parametrize("signs", ["Binds=+,2=-,far=0", {"binds": 1, "2": "-", "far": 0}])
def test_words_can_be_given_a_sign(write, signs):
    network = read_network(write("a,b,binds\nb,c,2\nc,é,+\na,c,far\n"), signs=signs)
    assert network.fingerprint == CLEAN.fingerprint


@pytest.mark.parametrize("sign", ["?", "+-", "Unknown"])
def test_an_unknown_sign_is_counted(write, sign):
    network = read_network(write(f"a,b,-\nb,c,{sign}\n"))
    assert (network.assumed.tolist(), network.origin.unknown_sign_rows) == ([False, True], 1)


def test_analyze_says_how_it_read(write, command):
    file = write("To;From;Sign\nb;a;1\nb;a;1\nc;b;-1\nc;a;0\nA;c;?\n")
    done = command("analyze", file, "--reverse")
    assert done.stdout.endswith(
        "Read as edgelist (separated by semicolons, with a header)\n"
        "Direction: 'To' influences 'From'\nWeight: 'Sign'\n"
        "5 rows: 1 merged, 1 skipped for a weight of 0, 1 of unknown sign\n"
    )
    assert "differ only in case, such as 'A', 'a'" in done.stderr
    assert "no edge is negative" in command("analyze", write("a b 1\nb c 2\n")).stderr


@pytest.mark.parametrize("name", ["n.txt", "n.sif"])
def test_ids_that_look_like_a_header_are_kept(write, name):
    network = read_network(write("gene1 inhibits gene2\na activates b\n", name))
    assert list(network.ids) == ["a", "b", "gene1", "gene2"]


@pytest.mark.parametrize("twins", [("7", "7.0"), ("é", "e\N{COMBINING ACUTE ACCENT}")])
def test_ids_that_only_look_alike_are_reported(write, twins):
    assert "2 ids differ only in" in read_network(write("{},{},-1".format(*twins))).notes[0]


def test_mapped_words_give_their_sign_to_the_weights(write):
    file = write("Source,Target,Type,Weight\na,b,act,0.5\nb,c,inh,2\n")
    assert read_network(file, signs="act=+,inh=-").weights.tolist() == [0.5, -2]


def test_ids_are_text(write):
    network = read_network(write('007,7,1\n NA ,null,-1\n"a, ""b""",1e3,1\n"#tag",x y,1\n'))
    assert set(network.ids) == {"007", "7", "NA", "null", 'a, "b"', "1e3", "#tag", "x y"}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("n,x,w,y\n1,a,1,b\n2,b,-1,c\n3,c,1,é\n", "X,y,w"),
        ("1,a,1,b\n2,b,-1,c\n3,c,1,é\n", "2,4,3"),
        ("target,source,weight\na,b,1\nb,c,-1\nc,é,1\n", "1,2,3"),
    ],
)
def test_columns_can_be_chosen(write, text, columns):
    assert read_network(write(text), columns=columns).fingerprint == CLEAN.fingerprint


@pytest.mark.parametrize(
    "text", ["% sym signed\n1 2 -1\n", "Source,Target,Type,Weight\n1,2,Undirected,-1\n"]
)
def test_a_file_s_word_that_it_is_undirected_is_honoured(write, text):
    both = from_edges([(1, 2, -1), (2, 1, -1)])
    assert read_network(write(text)).fingerprint == both.fingerprint


def test_what_might_be_lost_is_reported(write):
    assert "could be edges, the first on line 2" in read_network(write("a,b,1\n#c,d,1\n")).notes[0]
    assert "the first on line 2" in read_network(write("from,to,sign\n#c,d,1\na,b,-1\n")).notes[0]
    assert "every edge is positive" in read_network(write("a b\nb c\n")).notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# note\n\na,b,1\nb,c\nc,d,1\n", "line 4: 'b,c' does not have the 3 fields"),
        ("a,b,1\nSmith, J,c,1\n", "line 2: .* does not have the 3 fields"),
        ("a,b,1\nbroken\n", "line 2"),
        ("a,b,oops\nb,c,1\n", "line 1: the weight 'oops' is neither"),
        ("source,target,weight\na,b,1\nb,c,\n", "line 3: the weight '' is neither"),
        ("a,b,1\nb,c,NaN\n", "line 2: the weight 'NaN' is not a finite"),
        ("a,b,1\nb,c,-inf\n", "line 2: .* not a finite"),
        ("a,b,1\n,c,1\n", "line 2: the source is empty"),
        ('a,b,1\n"b,c,1\nc,d,1\n', "line 2: broken quotes"),
        ("a,#b,1\n#b,c,1\n", "line 2 could be a comment or an edge"),
        ("Source Target Type\na b 1\nb c 2\n", "none of 'Type' is plainly the weight"),
        ("source,target,weight,sign\na,b,-2,1\n", "any of 'weight', 'sign' could be"),
        ("1 -1 2\n2 1 3\n", "the second column or the third"),
        ("0,1,0,0\n0,0,-1,0\n0,0,0,1\n1,0,0,0\n", "adjacency matrix"),
        ("source,target,weight\n", "a header but no edges"),
        ("# nothing\n", "no rows"),
        ("a\nb\n", "no separator"),
        ('{"colours": []}', "JSON has no nodes and links"),
        ("a,b,1\nb,c,binds\n", "line 2: the weight 'binds' .* `signs`"),
        ("a,b,+\nb,c,activates inhibitor\n", "line 2: the weight 'activates inhibitor'"),
        ("a\tb\t1,234\nb\tc\t-1\n", "line 1: the weight '1,234' .* thousands"),
        ("a;b;1.234\nb;c;-0,5\n", "line 1: the weight '1.234' .* thousands"),
        ("TF activates target\na inhibits b\n", "a header or an edge"),
        ("é,b,1\n".encode() + "é,c,1\n".encode("cp1252"), "line 2 is not valid UTF-8"),
        ("Source,Target,Type,Weight\na,b,act,1\nb,c,inh,2\n", "'Type' may hold signs"),
        ("from,to,effect,weight\na,b,on,1\nb,c,off,2\n", "'effect' may hold signs"),
        ("a,b,1e-999\n", "too small"),
        ("a,b,0.5,-1\nb,c,0.7,1\n", "column 3 or column 4"),
        ("0,5,7,1\n1,7,9,-1\n", "the source, or count the rows"),
        ("a + b c\nb - c d\n", "more targets"),
        ("target,x,weight\na,b,1\n", "leaves the direction open"),
        ("source,target,weight\n1,2,1,9\n2,3,-1,9\n", "does not have the 3 fields"),
        ("a b 1\nb\tc\t1\nc\td\t-1\nd\te\t1\n", "line 2|line 1"),
        (gzip.compress(b"a,b,1\n" * 99)[:-9], "gzip file is damaged"),
        (b"a,b\0\0,1", "not a text file"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(write, content, message):
    with pytest.raises(InputError, match=rf"network\.csv: .*{message}"):
        read_network(write(content))
