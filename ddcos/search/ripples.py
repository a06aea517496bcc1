"""What the two deterministic searches share: a memory of evaluations, and a walk over ripples.

Both surfaces have one local minimum for each count of zeros before the spike.
"""

import abc
from collections.abc import Callable
from typing import Any, NamedTuple

from .run import Problem, Run, Search


class Valley(NamedTuple):
    """A local minimum: its value, its place in units of one ripple, and its other coordinates."""

    value: float
    place: float
    rest: tuple[float, ...]


def walk(first: Valley, step: int, descend: Callable[[float, Valley], Valley | None]) -> None:
    """Go from valley to valley, in steps that double while they gain, until no neighbour is lower.

    `descend(place, best)` finds the minimum near `place`, or gives None out of bounds.
    """
    best, direction, seen = first, 1, [first.place]
    while step:
        for sign in (direction, -direction):
            place = best.place + sign * step
            if any(abs(place - other) < 0.4 for other in seen):
                continue
            seen.append(place)
            if valley := descend(place, best):
                seen.append(valley.place)
                if valley.value < best.value:
                    best, direction, step = valley, sign, 2 * step
                    break
        else:
            step //= 2


class Memoised(Search):
    """A deterministic search. It resumes by running again, with the known values for free."""

    random = False

    def __init__(self, problem: Problem, state: Any) -> None:
        super().__init__(problem, state)
        self.known = {tuple(row[:-1]): row[-1] for row in state or []}

    def state(self) -> list[list[float]]:
        """Return each point evaluated, followed by its value."""
        return [[*point, value] for point, value in self.known.items()]

    @abc.abstractmethod
    def evaluate(self, *point: float) -> float:
        """Return the SCV at a point, or an upper bound on it."""

    def value(self, run: Run, *point: float) -> float:
        """Return `evaluate(*point)`, and account for it unless it is known."""
        point = tuple(map(float, point))
        if point not in self.known:
            run.allow(1)
            self.known[point] = self.evaluate(*point)
            run.record(1, self.known[point], lambda: list(point))
            run.pause()
        return float(self.known[point])
