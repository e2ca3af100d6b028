"""What pins on some candidates add to the score, from the entries of M among those alone."""

from dataclasses import replace

import numpy as np

from pinfold.dynamics.updates import Pool, Update, with_anchors
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.steering.aim import Aim
from pinfold.planning.subsets import Candidates, Pins, apart


class Scorer:
    """It watches the score as if that were one more node, the last."""

    def __init__(self, aim: Aim, nodes: Ints) -> None:
        self.aim, self.candidates = aim, Candidates.among(aim.control, nodes, aim.cost)
        self._watched, self._states = with_anchors(aim.anchored, nodes), self.candidates.states
        pool = Pool.of(aim.anchored, self.candidates.nodes, self._watched)
        self._pool = replace(pool, columns=np.column_stack([pool.columns, aim.pull[self._watched]]))
        self._before = np.append(aim.ends.mean[self._watched], 0)[None]

    def gain(self, pins: Pins) -> float:
        pinned, leaders = apart(pins)
        after = Update(self._pool, pinned).limits(self._before, self._states[leaders[None]])
        return float(np.nan_to_num(after[0, -1], nan=-np.inf)) * self.aim.total_weight

    def losses(self, pins: Pins) -> Floats:
        """For each pin, what is lost if it alone is left out."""
        pinned, leaders = apart(pins)
        update = Update(self._pool, pinned)
        return update.losses(self._before[0], self._states[leaders], -1) * self.aim.total_weight

    def with_one_more(self, pinned: Ints, leaders: Ints, others: Ints) -> tuple[Floats, Floats]:
        """The gains: row of `leaders` by new pin's leader by other candidate.

        Also how much each of those magnifies the `error`.
        """
        update = Update(self._pool, pinned)
        now = update.limits(self._before, self._states[leaders])[:, None]
        effects, growth = update.effects(others)
        gaps = self._states[:, None] - now[..., self._pool.place[others]]
        gains = (now[..., -1:] + gaps * effects[:, -1]) * self.aim.total_weight
        return np.where(np.isfinite(gains), gains, -np.inf), growth

    def error(self) -> float:
        """Of a gain, before any update magnifies it. It takes the columns at all nodes."""
        aim, anchored = self.aim, self.aim.anchored
        columns = anchored.error(anchored.units(self._watched), self._watched)
        pull = anchored.pull_error(aim.weights / aim.total_weight, aim.pull)
        before = aim.total_weight * aim.ends.error[self._watched].max()
        return float(2 * aim.scale * (columns + pull) + before)
