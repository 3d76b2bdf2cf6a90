#!/usr/bin/env python3
"""The peer that kopt is measured against: the textbook model in OR-Tools CP-SAT with 8 workers.

    cp_sat.py INSTANCE SECONDS

Prints {"k": ..., "k_lower_bound": ...}. Roommates have no textbook model, so there the
deviations are added one by one as constraints.
"""

import json
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Node = tuple[int, str]
Pair = tuple[Node, Node]
Bounds = tuple[int, int | None]


@dataclass
class Market:
    tiers: dict[Node, list[list[Node]]]
    """Each voter's mutually acceptable partners."""
    seats: dict[Node, int]
    """Empty in a two-sided market."""
    model: str


def read(path: Path) -> Market:
    document = json.loads(path.read_text(encoding="utf-8"))
    other = 0 if document["model"] == "roommates" else 1

    def ties(entries: list[Any], side: int) -> list[list[Node]]:
        nested = (
            [(side, str(name)) for name in (tie if isinstance(tie, list) else [tie])]
            for tie in entries
        )
        seen: set[Node] = set()
        result = []
        for tie in nested:
            result.append([node for node in dict.fromkeys(tie) if node not in seen])
            seen.update(tie)
        return result

    voters = next(
        document[key] for key in ("agents", "students", "left") if key in document
    )
    lists = {(0, name): ties(entries, other) for name, entries in voters.items()}
    lists |= {
        (1, name): ties(entries, 0)
        for name, entries in document.get("right", {}).items()
    }
    accepts = {
        node: {partner for tie in tiers for partner in tie}
        for node, tiers in lists.items()
    }
    seats = {}
    if document["model"] in ("house-allocation", "college-admission"):
        seats = {place: 1 for listed in accepts.values() for place in listed}
        for name, place in (
            document.get("objects") or document.get("colleges") or {}
        ).items():
            seats[1, name] = min(place.get("capacity", 1), len(voters))
            if "preferences" in place:
                accepts[1, name] = {
                    student for tie in ties(place["preferences"], 0) for student in tie
                }

    def is_mutual(node: Node, partner: Node) -> bool:
        return node != partner and (partner not in accepts or node in accepts[partner])

    tiers = {
        node: [[p for p in tie if is_mutual(node, p)] for tie in listed]
        for node, listed in lists.items()
    }
    return Market(tiers, seats, document["model"])


def add_matching(
    model: cp_model.CpModel, market: Market
) -> dict[Pair, cp_model.IntVar]:
    """Returns, for each voter and partner, whether the voter envies the partner."""
    matched: dict[frozenset[Node], cp_model.IntVar] = defaultdict(
        lambda: model.new_bool_var("")
    )
    holders = defaultdict(list)
    envies = {}
    for voter, tiers in market.tiers.items():
        waiting: cp_model.IntVar = model.new_constant(1)
        for tie in filter(None, tiers):
            held = [matched[frozenset((voter, partner))] for partner in tie]
            still_waiting = model.new_bool_var("")
            model.add_exactly_one([~waiting, still_waiting, *held])
            waiting = still_waiting
            for partner, seat in zip(tie, held, strict=True):
                envies[voter, partner] = waiting
                holders[partner].append(seat)
    for place, seats in market.seats.items():
        model.add(sum(holders[place]) <= seats)
    return envies


def new_solver(deadline: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    return solver


def by_duality(market: Market, deadline: float) -> Bounds:
    model = cp_model.CpModel()
    envies = add_matching(model, market)
    label = {
        node: model.new_int_var(0, 1 if market.seats else 2, "")
        for node in [*market.tiers, *market.seats]
    }
    for (voter, partner), envy in envies.items():
        if market.seats:
            model.add_bool_or([~envy, label[voter], label[partner]])
        elif voter < partner:
            model.add(label[voter] + label[partner] >= envy + envies[partner, voter])
    model.minimize(
        sum(market.seats.get(node, 1) * value for node, value in label.items())
    )
    solver = new_solver(deadline)
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return max(0, ceil(solver.best_objective_bound - 1e-6)), round(
        solver.objective_value
    ) if found else None


def by_deviation_cuts(market: Market, deadline: float) -> Bounds:
    import networkx

    model = cp_model.CpModel()
    envies = add_matching(model, market)
    most = model.new_int_var(0, len(market.tiers), "")
    model.minimize(most)
    lower, upper = 0, None
    while upper is None or lower < upper:
        solver = new_solver(deadline)
        if solver.solve(model) != cp_model.OPTIMAL:
            break
        lower = solver.value(most)
        model.add(most >= lower)
        # A small weight on every pair completes the deviation, which strengthens its cut.
        graph: networkx.Graph[Node] = networkx.Graph()
        for (voter, partner), envy in envies.items():
            weight = solver.value(envy) + solver.value(envies[partner, voter])
            graph.add_edge(voter, partner, weight=weight * len(market.tiers) + 1)
        ends = [
            envies[pair]
            for a, b in networkx.max_weight_matching(graph)
            for pair in ((a, b), (b, a))
        ]
        improvers = sum(solver.value(envy) for envy in ends)
        upper = improvers if upper is None else min(upper, improvers)
        model.add(sum(ends) <= most)
    return lower, upper


def main() -> None:
    deadline = time.monotonic() + float(sys.argv[2])
    market = read(Path(sys.argv[1]))
    lower, upper = (by_deviation_cuts if market.model == "roommates" else by_duality)(
        market, deadline
    )
    print(
        json.dumps(
            {"k": None if upper is None else upper + 1, "k_lower_bound": lower + 1}
        )
    )


if __name__ == "__main__":
    main()
