import itertools
import random

import pytest

from pinfold import InputError
from tests.formats.expectations import edges_of, read, spelt
from tests.formats.samples import compare, sbml

NODES = "abcd"


def random_rule(rng, depth):
    """Its text in BoolNet and in MathML, and a function of a state."""
    if depth == 0 or rng.random() < 0.2:
        node = rng.choice(NODES)
        return node, compare(node, "eq", 1), lambda state: state[node]
    texts, maths, functions = zip(*(random_rule(rng, depth - 1) for _ in range(2)), strict=True)
    if (operator := rng.choice(["and", "or", "not"])) == "not":
        return f"!{texts[0]}", f"<apply><not/>{maths[0]}</apply>", lambda it: not functions[0](it)
    mark, join = {"and": (" & ", all), "or": ("|", any)}[operator]
    math = f"<apply><{operator}/>{''.join(maths)}</apply>"
    return f"({mark.join(texts)})", math, lambda state: join(each(state) for each in functions)


def test_signs_are_those_of_the_truth_table():
    rng = random.Random(0)
    rules = {f"t{k}": random_rule(rng, 4) for k in range(60)}
    boolnet = "".join(f"{target}, {text}\n" for target, (text, _, _) in rules.items())
    transitions = [(target, [], {1: math}) for target, (_, math, _) in rules.items()]
    found = edges_of(read(boolnet, "n.bnet"))
    assert edges_of(read(sbml([f'q:id="{it}"' for it in (*NODES, *rules)], *transitions))) == found

    states = [dict(zip(NODES, it, strict=True)) for it in itertools.product((0, 1), repeat=4)]
    for (target, (text, _, function)), node in itertools.product(rules.items(), NODES):
        steps = {function(it | {node: 1}) - function(it | {node: 0}) for it in states} - {0}
        assert (f"{node}>{target}" in found) == (node in text)
        if steps:
            assert found[f"{node}>{target}"] == (None if len(steps) == 2 else min(steps)), text


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("targets, factors\nc, a & !b | !a & b", "a>c ?, b>c ?"),
        ("Targets,Functions\nc, a & b | !a & b | a & !b # an or", "a>c, b>c"),
        ('"targets","factors"\n"c","!(a && !b)"\n"a","TRUE"', "a>c -1, b>c"),
        ("targets\tfactors\nNF-kB\t!NF-kB", "NF-kB>NF-kB -1"),
        (
            "targets, factors\nd, maj(a, b, !c)\nc, sumlt(a, b, 1)",
            "a>d, b>d, c>d -1, a>c -1, b>c -1",
        ),
        ("targets, factors, probabilities\nc, a & b, 0.5\nc, a & !b, 0.5\nc, d, 0", "a>c, b>c ?"),
    ],
)
def test_boolnet(text, edges):
    assert edges_of(read(text)) == spelt(edges)


def test_doubts_about_a_rule_are_told():
    assert (
        "no effect in the rule that names it, such as 'b' -> 'c'"
        in (read("c, a | a & b", "n.bnet").notes[0])
    )
    many = " & ".join(f"x{k}" for k in range(30))
    large = read(f"c, {many} & a & !b | b & a", "n.bnet")
    assert edges_of(large).items() >= {"a>c": 1, "x0>c": 1, "b>c": None}.items()
    assert "could not try all states" in large.notes[0]


SPECIES = ['q:id="a" q:maxLevel="2"', 'q:id="b"']
INPUT = 'q:qualitativeSpecies="a"'


@pytest.mark.parametrize(
    ("given", "terms", "weight"),
    [
        ("", {1: compare("a", "eq", 1)}, None),
        ("", {1: compare("a", "eq", 2)}, 1),
        ("", {1: compare("a", "eq", 1), 2: compare("a", "eq", 2)}, 1),
        ("", {2: compare("a", "lt", 1), 1: compare("a", "eq", 1)}, -1),
        ('q:id="t" q:thresholdLevel="2"', {1: "<apply><lt/><ci>a</ci><ci>t</ci></apply>"}, -1),
        ('q:sign="positive"', {1: compare("a", "leq", 0)}, -1),
        ('q:sign="negative"', {}, -1),
        ('q:sign="dual"', {}, None),
        ("", {}, None),
    ],
)
def test_sbml(given, terms, weight):
    network = read(sbml(SPECIES, ("b", [f"{INPUT} {given}"], terms)))
    assert edges_of(network) == {"a>b": weight}
    assert any("another sign" in note for note in network.notes) == ("positive" in given)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a, b\nb, a &", "line 2: the rule ends too soon"),
        ("a, b and c", "line 1: did not expect 'and'"),
        ("a, b+c", "line 1: did not expect 'b.c'"),
        ("a, b[-2]", "line 1: .* without delays"),
        ("a, __import__('os')", "line 1: did not expect '.'"),
        ("a, b\na, c", "line 2: 'a' has a rule already"),
        ("a = b", "line 1: 'a = b' is no rule"),
        ("<sbml><model><listOfReactions/></model></sbml>", "no qualitative species"),
        (sbml(SPECIES, ("b", [], {1: compare("x", "eq", 1)})), "line 3: 'x' is no species"),
        (sbml(SPECIES, ("b", [], {1: compare("a", "times", 1)})), "this use of 'times'"),
        (sbml(SPECIES, ("b", [f'{INPUT} q:transitionEffect="consumption"'], {})), "Petri net"),
    ],
    ids=lambda text: text[:20],
)
def test_a_broken_model_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "n.bnet")
