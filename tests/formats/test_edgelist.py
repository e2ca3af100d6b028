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
}


@pytest.mark.parametrize("text", TWINS.values(), ids=TWINS)
def test_an_ordinary_file_equals_its_clean_twin(write, text):
    assert read_network(write(text)).fingerprint == CLEAN.fingerprint


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_gzip(write, encoding, pack):
    network = read_network(write(pack(TWINS["header"].encode(encoding))))
    assert network.fingerprint == CLEAN.fingerprint
    assert bool(network.notes) == (encoding == "cp1252")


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
        ("source,target,weight,sign\na,b,2,-1\n", "any of 'weight', 'sign' could be"),
        ("1 -1 2\n2 1 3\n", "the second column or the third"),
        ("0,1,0,0\n0,0,-1,0\n0,0,0,1\n1,0,0,0\n", "adjacency matrix"),
        ("source,target,weight\n", "a header but no edges"),
        ("# nothing\n", "no rows"),
        ("a\nb\n", "no separator"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1\n", "Matrix Market"),
        (gzip.compress(b"a,b,1\n" * 99)[:-9], "gzip file is damaged"),
        (b"a\0,\0b\0", "not a text file"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(write, content, message):
    with pytest.raises(InputError, match=rf"network\.csv: .*{message}"):
        read_network(write(content))
