"""BoolNet's rules, one on each line: ``c, a & !b``."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from pinfold.formats.raw.bounds import MOST_LEVELS, refuse_above
from pinfold.formats.readers.logical.model import Rule, read_rules
from pinfold.formats.readers.logical.terms import Apply, Term
from pinfold.formats.readers.parsed import Parsed
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

HEADER = (
    r'"?targets"? *([,;\t])\s*"?(?:factors|functions)"?( *[,;\t]\s*"?probabilities"?)?[ \t,;]*$'
)
_NAME = r"[^\s&|!(),;\[\]:=]+"
_TOKEN = re.compile(rf"{_NAME}|&&?|\|\|?|\S")
_CONSTANTS = {"0": 0, "false": 0, "1": 1, "true": 1}
_FUNCTIONS = ("all", "any", "maj", "sumgt", "sumlt")


def read_boolnet(text: str, _reading: Reading, notes: list[str]) -> Parsed:
    lines = list(_lines(text))
    targets = dict.fromkeys(target for _, target, _ in lines)
    rules, nodes = [], dict(targets)
    for line, target, formula in lines:
        parser = _Parser(formula, line, targets)
        rules.append(Rule(target, parser.rule()))
        nodes |= parser.named
    ids = {node: node for node in nodes}
    parsed = read_rules("boolnet", rules, dict.fromkeys(nodes, 1), ids, notes)
    return replace(parsed, layout=(f"rules for {len(targets):,} of {len(nodes):,} nodes",))


def _lines(text: str) -> Iterator[tuple[int, str, str]]:
    """Each rule's line, target and formula."""
    separator, is_probabilistic, seen = ",", False, set[str]()
    for line, whole in enumerate(text.split("\n"), 1):
        if not (row := whole.partition("#")[0].replace('"', "").strip(" \t\r,;")):
            continue
        if not seen and (header := re.match(HEADER, row, re.IGNORECASE)):
            separator, is_probabilistic = header[1], bool(header[2])
            continue
        target, _, formula = (part.strip() for part in row.partition(separator))
        if not re.fullmatch(_NAME, target) or target.lower() in _CONSTANTS or not formula:
            raise InputError(
                f"line {line}: {quoted(row)} is no rule; write the like of 'c{separator} a & !b'"
            )
        if is_probabilistic and (found := re.search(rf"{separator}\s*([\d.eE-]+)$", formula)):
            formula = formula[: found.start()] if found[1].strip("0.") else "0"
        elif target in seen:
            raise InputError(f"line {line}: {quoted(target)} has a rule already; join the two")
        seen.add(target)
        yield line, target, formula


class _Parser:
    """By recursive descent: ! binds before &, and & before |."""

    def __init__(self, formula: str, line: int, targets: Collection[str]) -> None:
        self.named: dict[str, None] = {}
        self._tokens = ["", *reversed(_TOKEN.findall(formula))]
        self._line, self._targets, self._depth = line, targets, 0

    def rule(self) -> Term:
        term = self._either()
        self._expect("")
        return term

    def _either(self) -> Term:
        return self._joined("or", ("|", "||"), lambda: self._joined("and", ("&", "&&"), self._one))

    def _joined(self, operator: str, marks: tuple[str, ...], operand: Callable[[], Term]) -> Term:
        operands = self._list(marks, operand)
        return Apply(operator, operands) if operands[1:] else operands[0]

    def _list(self, marks: tuple[str, ...], item: Callable[[], Term]) -> tuple[Term, ...]:
        items = [item()]
        while self._tokens[-1] in marks:
            self._tokens.pop()
            items.append(item())
        return tuple(items)

    def _one(self) -> Term:
        token = self._tokens.pop()
        is_call = token.lower() in _FUNCTIONS and self._tokens[-1] == "("
        if not is_call and token not in ("!", "("):
            return self._name(token)
        self._depth += 1
        refuse_above(MOST_LEVELS, self._depth, "levels of nesting")
        if token == "!":
            term: Term = Apply("not", (self._one(),))
        else:
            term = self._call(token.lower()) if is_call else self._either()
            self._expect(")")
        self._depth -= 1
        return term

    def _call(self, function: str) -> Term:
        self._expect("(")
        operands = self._list((",",), self._number_or_term)
        if function in ("all", "any"):
            return Apply("and" if function == "all" else "or", operands)
        if function == "maj":
            return Apply("gt", (Apply("count", operands), len(operands) // 2))
        if not isinstance(operands[-1], int):
            raise InputError(f"line {self._line}: {function} needs a number at its end; add one")
        return Apply(function.removeprefix("sum"), (Apply("count", operands[:-1]), operands[-1]))

    def _number_or_term(self) -> Term:
        if self._tokens[-2:-1] == [")"] and re.fullmatch("[0-9]{1,9}", self._tokens[-1]):
            return int(self._tokens.pop())
        return self._either()

    def _name(self, token: str) -> Term:
        if token.lower() in _CONSTANTS:
            return _CONSTANTS[token.lower()]
        # Only a rule of its own shows that the like of a+b is a name.
        if token not in self._targets and not re.fullmatch(r"(?!\d+$)\w[\w.]*", token):
            raise self._unexpected(token)
        self.named[token] = None
        return token

    def _expect(self, token: str) -> None:
        if (found := self._tokens.pop()) != token:
            raise self._unexpected(found)

    def _unexpected(self, token: str) -> InputError:
        cause = f"did not expect {quoted(token)} in the rule" if token else "the rule ends too soon"
        return InputError(
            f"line {self._line}: {cause}; write it with names, !, &, | and brackets, "
            "and without delays or times"
        )
