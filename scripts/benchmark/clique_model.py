"""The clique ILP of a WCSP file whose only costs are unary: the peer's model for conflict problems."""

import itertools
from collections.abc import Iterator
from pathlib import Path

Choice = tuple[int, int]


def read_conflicts(file: Path) -> tuple[dict[Choice, int], list[tuple[Choice, ...]], int]:
    """The cost of each variable's each label, the forbidden tuples, and the constant."""
    words = map(int, file.read_text().split()[1:])
    variables, _, functions, top = itertools.islice(words, 4)
    labels = list(itertools.islice(words, variables))
    costs = {(variable, label): 0 for variable in range(variables) for label in range(labels[variable])}
    forbidden = []
    constant = 0
    for _ in range(functions):
        scope = list(itertools.islice(words, next(words)))
        default, count = itertools.islice(words, 2)
        listed = {tuple(itertools.islice(words, len(scope))): next(words) for _ in range(count)}
        for entry in itertools.product(*(range(labels[variable]) for variable in scope)):
            cost = listed.get(entry, default)
            if cost >= top:
                forbidden.append(tuple(zip(scope, entry)))
            elif len(scope) == 1:
                costs[scope[0], entry[0]] += cost
            elif not scope:
                constant += cost
            elif cost != 0:
                raise SystemExit(f"{file}: a table has costs, so it has no clique model")
    return costs, forbidden, constant


def cover_by_cliques(choices: list[Choice], pairs: list[tuple[Choice, ...]]) -> Iterator[list[Choice]]:
    rivals: dict[Choice, set[Choice]] = {choice: set() for choice in choices}
    for first, second in pairs:
        rivals[first].add(second)
        rivals[second].add(first)
    uncovered = {choice: set(others) for choice, others in rivals.items()}
    for _, own in itertools.groupby(choices, lambda choice: choice[0]):
        for first, second in itertools.permutations(own, 2):
            rivals[first].add(second)
    for choice in choices:
        while uncovered[choice]:
            clique = [choice]
            candidates = rivals[choice]
            while candidates:
                clique.append(max(sorted(candidates & uncovered[choice] or candidates),
                                  key=lambda other: len(rivals[other] & candidates)))
                candidates = candidates & rivals[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            yield clique


def write_clique_model(file: Path, target: Path) -> int:
    """Writes it in the LP format, and returns the constant that its objective lacks."""
    costs, forbidden, constant = read_conflicts(file)
    names = {choice: f"x{choice[0]}_{choice[1]}" for choice in costs}
    rows = [(list(own), "= 1") for _, own in itertools.groupby(costs, lambda choice: choice[0])]
    rows += [(clique, "<= 1") for clique in cover_by_cliques(list(costs), [own for own in forbidden if len(own) == 2])]
    rows += [(list(own), f"<= {len(own) - 1}") for own in forbidden if len(own) != 2]
    lines = ["Minimize", *(f" + {cost} {names[choice]}" for choice, cost in costs.items()), "Subject To"]
    lines += [" + ".join(names[choice] for choice in row) + " " + limit for row, limit in rows]
    target.write_text("\n".join([*lines, "Binaries", *names.values(), "End", ""]))
    return constant
