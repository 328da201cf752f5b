"""A small solver that reads a test on stdin and prints a schedule.

It uses only one shop. For each party in order of end time, it walks to the shop, buys a fixed
number of cakes, and carries them to the party if it can get there before the party ends.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

Cell = tuple[int, int]
# Walking is slow in Python, so the solver stops after this many attempts.
MAX_ATTEMPTS = 2000


class Party(NamedTuple):
    """A party. `end` comes first, so that parties sort by end time."""

    end: int
    start: int
    cell: Cell


def read_cell(numbers: Iterator[int]) -> Cell:
    """Read a row and a column, and convert them to indices from 0."""
    return next(numbers) - 1, next(numbers) - 1


def walk(heights: list[list[int]], here: Cell, goal: Cell, cakes: int) -> tuple[str, int]:
    """Return the steps along a column and then a row, and the time that they take."""
    row, column = here
    steps, time = "", 0
    while (row, column) != goal:
        before = heights[row][column]
        if row != goal[0]:
            steps, row = (steps + "D", row + 1) if row < goal[0] else (steps + "U", row - 1)
        elif column < goal[1]:
            steps, column = steps + "R", column + 1
        else:
            steps, column = steps + "L", column - 1
        time += (abs(heights[row][column] - before) + cakes) ** 2 + 1
    return steps, time


def solve(numbers: Iterator[int], cakes: int) -> str:
    """Read a test and return its schedule."""
    size, party_count, _ = next(numbers), next(numbers), next(numbers)
    heights = [[next(numbers) for _ in range(size)] for _ in range(size)]
    here = read_cell(numbers)
    parties = []
    for _ in range(party_count):
        cell, start = read_cell(numbers), next(numbers)
        parties.append(Party(start + next(numbers), start, cell))
    shop = read_cell(numbers)

    first_steps, now = walk(heights, here, shop, 0)
    schedule = [first_steps]
    last_end: dict[Cell, int] = {}
    for party in sorted(parties)[:MAX_ATTEMPTS]:
        there, time = walk(heights, shop, party.cell, cakes)
        # A `+` joins the cell's first party that has not ended, which must be this party.
        if last_end.get(party.cell, 0) <= now + time < party.end:
            back, time = walk(heights, party.cell, shop, 0)
            schedule.append(f"{cakes}{there}+{cakes}{back}")
            now = party.end + time
        last_end[party.cell] = party.end
    return "".join(schedule)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cakes", type=int, default=3, help="cakes for each party")
    load: int = parser.parse_args().cakes
    print(solve(map(int, sys.stdin.read().split()), load))
