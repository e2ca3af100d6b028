"""How far out each node would end under some pins, by the model: its peak, in units of L."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinfold.dynamics.updates import Update
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.by_updates.model import Model
from pinfold.planning.subsets import Pins, apart

STRIP = 2_000_000  # peaks that are worked out together


@dataclass(frozen=True)
class Choice:
    """Pins, with their value by the model."""

    pins: Pins
    value: float
    cost: float

    @classmethod
    def of(cls, model: Model, pins: Pins, value: float) -> "Choice":
        return cls(tuple(sorted(pins)), value, model.candidates.cost_of(pins))

    @property
    def merit(self) -> tuple[float, float, int]:
        return self.value, -self.cost, -len(self.pins)


class Forecast:
    """For one set of pinned candidates. Each row of `leaders` is a way to give them leaders."""

    def __init__(self, model: Model, pinned: Ints, leaders: Ints) -> None:
        self._model, self._place = model, model.spreads[0].pool.place
        self._updates = [Update(spread.pool, pinned) for spread in model.spreads]
        self._mean = self._updates[0].limits(model.mean, model.states[leaders])
        self._spreads = [
            update.limits(spread.limits)
            for update, spread in zip(self._updates, model.spreads, strict=True)
        ]
        self._widths = [np.abs(limits).sum(axis=0) for limits in self._spreads]
        self._hidden = model.hidden
        if model.hidden is not None:
            # Its signs are not known, so each pin is taken to remove its share of the magnitude.
            removed = model.hidden[self._place[pinned]] @ np.abs(self._updates[0].own_effects())
            self._hidden = np.abs(model.hidden - removed)

    @classmethod
    def of(cls, model: Model, pins: Pins) -> "Forecast":
        pinned, leaders = apart(pins)
        return cls(model, pinned, leaders[None])

    @property
    def peaks(self) -> Floats:
        """Row of `leaders` by watched node."""
        hidden = 0 if self._hidden is None else self._hidden
        return np.asarray(np.abs(self._mean) + sum(self._widths) + hidden)

    def with_one_more(
        self, candidates: Ints, *, roughly: bool = False
    ) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Some of the candidates at a time, with the peaks under each, and their errors.

        The peaks are row of `leaders` by new pin's leader by candidate by watched node. `roughly`
        is far quicker, and too low wherever a gain would change its sign.
        """
        step = max(STRIP // (self._mean.size * len(self._model.states)), 1)
        for first in range(0, len(candidates), step):
            some = candidates[first : first + step]
            effects, growth = zip(*(each.effects(some) for each in self._updates), strict=True)
            peaks = self._peaks(effects, self._place[some], roughly)
            yield some, peaks, self._model.error * np.sum(growth, axis=0)

    def _peaks(self, effects: tuple[Floats, ...], place: Ints, roughly: bool) -> Floats:
        gaps = self._model.states[None, :, None] - self._mean[:, None, place]
        peaks: Floats = gaps[..., None].astype(self._mean.dtype) * effects[0]
        peaks += self._mean[:, None, None, :]
        np.abs(peaks, out=peaks)
        for part, effect in enumerate(effects):
            peaks += (self._rough_widths if roughly else self._exact_widths)(part, effect, place)
        if self._hidden is not None:
            peaks += np.abs(self._hidden - np.abs(effects[0]) * self._hidden[place, None])
        return peaks

    def _exact_widths(self, part: int, effects: Floats, place: Ints) -> Floats:
        width, moved = np.zeros((2, *effects.shape), dtype=effects.dtype)
        for limit in self._spreads[part]:
            np.multiply(effects, limit[place, None], out=moved)
            moved -= limit
            width += np.abs(moved, out=moved)
        return np.asarray(width)

    def _rough_widths(self, part: int, effects: Floats, place: Ints) -> Floats:
        width: Floats = self._spreads[part][:, place].T @ self._signs[part]
        width *= effects
        width -= self._widths[part]
        return np.asarray(np.abs(width, out=width))

    @cached_property
    def _signs(self) -> list[Floats]:
        return [np.sign(limits) for limits in self._spreads]


def worth_of(model: Model, pins: Pins) -> float:
    return float(model.worth(Forecast.of(model, pins).peaks[0]))
