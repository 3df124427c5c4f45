"""What a scenario is given, and what it yields."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Size:
    extent: str  # of one measurement, as an option of bench-load
    turn: str  # the same for one turn, where servers take turns
    turns: int
    sessions: int = 64
    idle_sessions: int = 10_000
    busy_sessions: int = 1000
    commands: int = 1_000_000
    steps: tuple[int, ...] = (10, 100, 1000)
    loaded_domains: int = 100_000
    compared_domains: int = 1_000_000


@dataclass(frozen=True)
class Target:
    relation: str  # "at most", "at least" or "under"
    bound: float

    def is_met(self, value: float) -> bool:
        return {"at most": value <= self.bound, "at least": value >= self.bound,
                "under": value < self.bound}[self.relation]


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    target: Target | None = None


Figures = Iterator[Figure]
