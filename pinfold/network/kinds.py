"""The kinds of component: the paper's types 1, 2 and 3."""

from typing import Literal, get_args

Kind = Literal["cooperative", "balanced", "unbalanced"]
KINDS: tuple[Kind, ...] = get_args(Kind)
COOPERATIVE, BALANCED, UNBALANCED = range(3)
