"""Runs the experiments of findings.md with kopt, prints their tables, and draws their plots beside this file.

The logs are kept, so a run that was stopped resumes.
"""

import argparse
import json
import statistics
import subprocess
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

Json = dict[str, Any]

BLUE, ORANGE, GREY = "#14568c", "#c2571a", "#77828e"
EXISTENCE = "--correlation 0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1 --seeds 100 --methods popular,min-k"
EXISTENCE_PANELS = [("mallows", 10), ("mallows", 20), ("quality", 20)]
GUARANTEES = "mallows --agents 12 --correlation 0,0.5,0.9 --seeds 30"
THEOREMS = [
    ("4.9.1", "most-first-choices", "--single-tie --length 3"),
    ("4.9.2", "most-first-choices", "--two-tier 3"),
    ("4.9.3", "most-first-choices", "--two-tier 3 --objects 8"),
    ("5.2", "stable-partition", "--model roommates"),
    ("5.3", "deferred-acceptance", "--model marriage"),
    ("5.5", "most-first-choices", "--model roommates --single-tie --length 2"),
    ("5.6", "most-first-choices", "--model roommates --two-tier 3"),
]


def kopt(log: Path, *arguments: str) -> Json:
    """Fails unless every market is proven, so no figure rests on a stopped search."""
    command = ["kopt", *arguments, "--output", str(log), "--json"]
    printed: Json = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return printed


def figures(row: Json, method: str) -> Json | None:
    return next((figures for figures in row["methods"] if figures["method"] == method), None)


def save(figure: Figure, name: str) -> None:
    figure.savefig(Path(__file__).with_name(name), metadata={"Date": None, "Creator": None})


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def admissions(logs: Path, markets: list[str]) -> None:
    names, in_use, best = [], [], []
    for row in kopt(logs / "admissions.jsonl", "batch", *markets)["rows"]:
        agents, name = row["agents"], Path(row["instance"]).stem
        used, optimum = figures(row, "actual") or figures(row, "deferred-acceptance"), figures(row, "min-k")
        if used is None or optimum is None:
            raise SystemExit(f"{name} has neither an outcome nor priorities")
        fast = min((it for it in row["methods"] if it["method"] not in ("actual", "min-k")), key=lambda it: it["k"])
        counts = [f"{it['k'] - 1:,} ({(it['k'] - 1) / agents:.1%})" for it in (used, fast, optimum)]
        print_row(name, f"{agents:,}", *counts, used["method"], fast["method"], row["popular_exists"])
        names.append(name)
        in_use.append((used["k"] - 1) / agents)
        best.append((optimum["k"] - 1) / agents)
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    axes.hlines(names, best, in_use, color=GREY, zorder=1)
    axes.scatter(best, names, color=BLUE, label="optimum")
    axes.scatter(in_use, names, color=ORANGE, marker="s", label="actual outcome, or else deferred acceptance")
    axes.set(xlim=(0, 0.5), xlabel="students who could all get a better place at once")
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    save(figure, "admissions.svg")


def existence(logs: Path) -> None:
    curves = [("majority_stable_exists", "majority stable", BLUE, "o"), ("popular_exists", "popular", ORANGE, "s")]
    figure, panels = plt.subplots(1, len(EXISTENCE_PANELS), figsize=(9, 3.3), sharey=True, layout="constrained")
    for axes, (family, agents) in zip(panels, EXISTENCE_PANELS, strict=True):
        points = kopt(logs / "existence.jsonl", "sweep", family, f"--agents={agents}", *EXISTENCE.split())["points"]
        correlations = [float(point["parameters"]["correlation"]) for point in points]
        for key, label, colour, marker in curves:
            low, value, high = ([point[key][end] for point in points] for end in ("low", "value", "high"))
            axes.plot(correlations, value, color=colour, marker=marker, markersize=4, label=label)
            axes.fill_between(correlations, low, high, color=colour, alpha=0.15, linewidth=0)
            print_row(f"{family}, {agents}", label, *(round(100 * share) for share in value))
        axes.set(title=f"{family}, {agents} agents", xlabel="correlation")
    panels[0].set_ylabel("markets that have such a matching")
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    save(figure, "existence.svg")


def guarantees(logs: Path) -> None:
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    for theorem, method, flags in THEOREMS:
        log = logs / f"theorem-{theorem}.jsonl"
        kopt(log, "sweep", *GUARANTEES.split(), *flags.split(), f"--methods={method},min-k")
        rows = [json.loads(line) for line in log.read_text().splitlines()]
        found, best = [row["methods"][0]["k"] - 1 for row in rows], [row["k"] - 1 for row in rows]
        (promised,) = {row["methods"][0]["guarantee_k"] - 1 for row in rows}
        gaps = [own - least for own, least in zip(found, best, strict=True)]
        means = statistics.mean(found), statistics.mean(best)
        print_row(theorem, promised, max(found), *(f"{mean:.2f}" for mean in means), gaps.count(0), max(gaps))
        name = f"Theorem {theorem}"
        axes.hlines(name, means[1], promised, color=GREY, linewidth=0.8, zorder=1)
        marks = [
            axes.scatter(means[0], name, color=ORANGE, marker="s", s=70, label="the algorithm's mean"),
            axes.scatter(means[1], name, color=BLUE, label="the optimum's mean"),
            axes.scatter(promised, name, color="black", marker="|", s=160, label="the guarantee"),
        ]
    axes.set(xlim=(0, 12), xlabel="agents, of 12, who could all be better off at once")
    axes.invert_yaxis()
    figure.legend(handles=marks, loc="outside upper center", ncols=3, frameon=False)
    save(figure, "guarantees.svg")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", type=Path, help="a folder for the logs")
    parser.add_argument("markets", nargs=argparse.REMAINDER, help="the admission markets, as kopt batch takes them")
    arguments = parser.parse_args()
    arguments.logs.mkdir(parents=True, exist_ok=True)
    plt.rcParams.update(
        {"svg.fonttype": "none", "svg.hashsalt": "kopt", "axes.spines.top": False, "axes.spines.right": False}
    )
    if arguments.markets:
        admissions(arguments.logs, arguments.markets)
    existence(arguments.logs)
    guarantees(arguments.logs)


if __name__ == "__main__":
    main()
