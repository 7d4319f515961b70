"""Writes stars.dd and its truth: the stars of two exposures, between which the camera has moved and a few
more have come out.

A match pays for its distance, and two neighbouring matches for how far their shifts differ. That second cost is too
weak on purpose, which docs/modelling.md finds out.
"""

import itertools
import random
from pathlib import Path

COUNT, NEWCOMERS, CANDIDATES, NEIGHBOURS = 30, 6, 6, 4
REWARD, SHAPE_WEIGHT, SHAPE_CAP = 10, 0.1, 2


def nearest(points: list[complex], to: complex, count: int) -> list[int]:
    return sorted(range(len(points)), key=lambda index: abs(points[index] - to))[:count]


def main() -> None:
    chance = random.Random(4).random
    left = [complex(6 * chance(), 5 * chance()) for _ in range(COUNT)]
    partners = sorted(range(COUNT), key=lambda _: chance())
    right = [left[partners.index(point)] + complex(0.5 + 0.1 * chance(), 0.3 + 0.1 * chance())
             for point in range(COUNT)]
    right += [complex(6 * chance(), 5 * chance()) for _ in range(NEWCOMERS)]

    matches = [(star, point) for star in range(COUNT) for point in nearest(right, left[star], CANDIDATES)]
    shifts = [right[point] - left[star] for star, point in matches]
    edges = {frozenset((star, other)) for star in range(COUNT) for other in nearest(left, left[star], NEIGHBOURS + 1)}
    lines = [f"a {match} {star} {point} {abs(shifts[match]) - REWARD:.3f}"
             for match, (star, point) in enumerate(matches)]
    for first, second in itertools.combinations(range(len(matches)), 2):
        (star, point), (other, other_point) = matches[first], matches[second]
        if star != other and point != other_point and {star, other} in edges:
            cost = SHAPE_WEIGHT * min(SHAPE_CAP, abs(shifts[first] - shifts[second]) ** 2)
            lines.append(f"e {first} {second} {cost:.3f}")
    lines.insert(0, f"p {COUNT} {len(right)} {len(matches)} {len(lines) - len(matches)}")
    for side, points in enumerate((left, right)):
        lines += [f"i{side} {index} {point.real:.2f} {point.imag:.2f}" for index, point in enumerate(points)]

    Path("stars.dd").write_text("\n".join(lines) + "\n")
    Path("stars.truth.csv").write_text("left,right\n" + "".join(f"{a},{b}\n" for a, b in enumerate(partners)))


if __name__ == "__main__":
    main()
