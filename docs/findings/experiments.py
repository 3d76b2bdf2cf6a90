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
OPTIMA = [
    ("min-k-no-worse", "optimum with nobody worse off", "black", "x", 36),
    ("min-k-stable", "stable optimum", "#8b1e3f", "|", 260),
    ("min-k-max-size", "optimum that places the most", "#00a5b5", "D", 40),
    ("min-k", "free optimum", BLUE, "o", 30),
]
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
    printed: Json = json.loads(
        subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    )
    return printed


def figures(row: Json, method: str) -> Json | None:
    return next(
        (figures for figures in row["methods"] if figures["method"] == method), None
    )


def save(figure: Figure, name: str) -> None:
    figure.savefig(
        Path(__file__).with_name(name), metadata={"Date": None, "Creator": None}
    )


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def cell(row: Json, found: Json | None) -> str:
    return (
        "–"
        if found is None
        else f"{found['k'] - 1:,} ({(found['k'] - 1) / row['agents']:.1%})"
    )


def in_use(row: Json) -> Json:
    used = figures(row, "actual") or figures(row, "deferred-acceptance")
    if used is None:
        raise SystemExit(f"{row['instance']} has neither an outcome nor priorities")
    return used


def admissions(logs: Path, markets: list[str]) -> None:
    log = logs / "admissions.jsonl"
    kopt(log, "batch", *markets)
    rows = kopt(
        log, "batch", *markets, "--methods", ",".join(method for method, *_ in OPTIMA)
    )["rows"]
    names = [Path(row["instance"]).stem for row in rows]
    for name, row in zip(names, rows, strict=True):
        polynomial = [
            it
            for it in row["methods"]
            if it["method"] != "actual" and not it["method"].startswith("min-k")
        ]
        fast = min(polynomial, key=lambda it: it["k"])
        found = [in_use(row), fast, *(figures(row, method) for method, *_ in OPTIMA)]
        cells = (cell(row, it) for it in found)
        print_row(
            name,
            f"{row['agents']:,}",
            *cells,
            in_use(row)["method"],
            fast["method"],
            row["popular_exists"],
        )

    figure, axes = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    axes.hlines(
        names,
        0,
        [(in_use(row)["k"] - 1) / row["agents"] for row in rows],
        color=GREY,
        linewidth=0.6,
        zorder=1,
    )
    for method, label, colour, marker, size in [
        ("", "in use", ORANGE, "s", 110),
        *OPTIMA,
    ]:
        found = [figures(row, method) if method else in_use(row) for row in rows]
        shares = {
            name: (it["k"] - 1) / row["agents"]
            for name, row, it in zip(names, rows, found, strict=True)
            if it
        }
        axes.scatter(
            list(shares.values()),
            list(shares),
            color=colour,
            marker=marker,
            s=size,
            label=label,
        )
    axes.set(xlim=(0, 0.5), xlabel="students who could all get a better place at once")
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    save(figure, "admissions.svg")


def existence(logs: Path) -> None:
    curves = [
        ("majority_stable_exists", "majority stable", BLUE, "o"),
        ("popular_exists", "popular", ORANGE, "s"),
    ]
    figure, panels = plt.subplots(
        1, len(EXISTENCE_PANELS), figsize=(9, 3.3), sharey=True, layout="constrained"
    )
    for axes, (family, agents) in zip(panels, EXISTENCE_PANELS, strict=True):
        points = kopt(
            logs / "existence.jsonl",
            "sweep",
            family,
            f"--agents={agents}",
            *EXISTENCE.split(),
        )["points"]
        correlations = [float(point["parameters"]["correlation"]) for point in points]
        for key, label, colour, marker in curves:
            low, value, high = (
                [point[key][end] for point in points]
                for end in ("low", "value", "high")
            )
            axes.plot(
                correlations,
                value,
                color=colour,
                marker=marker,
                markersize=4,
                label=label,
            )
            axes.fill_between(
                correlations, low, high, color=colour, alpha=0.15, linewidth=0
            )
            print_row(
                f"{family}, {agents}", label, *(round(100 * share) for share in value)
            )
        axes.set(
            title=f"{family}, {agents} agents",
            xlabel=f"correlation ({points[0]['markets']} markets each)",
        )
    panels[0].set_ylabel("markets that have such a matching")
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(
        *panels[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=2,
        frameon=False,
    )
    save(figure, "existence.svg")


def guarantees(logs: Path) -> None:
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    for theorem, method, flags in THEOREMS:
        log = logs / f"theorem-{theorem}.jsonl"
        kopt(
            log,
            "sweep",
            *GUARANTEES.split(),
            *flags.split(),
            f"--methods={method},min-k",
        )
        rows = [json.loads(line) for line in log.read_text().splitlines()]
        found, best = (
            [row["methods"][0]["k"] - 1 for row in rows],
            [row["k"] - 1 for row in rows],
        )
        (promised,) = {row["methods"][0]["guarantee_k"] - 1 for row in rows}
        gaps = [own - least for own, least in zip(found, best, strict=True)]
        means = statistics.mean(found), statistics.mean(best)
        print_row(
            theorem,
            promised,
            max(found),
            *(f"{mean:.2f}" for mean in means),
            gaps.count(0),
            max(gaps),
        )
        name = f"Theorem {theorem}"
        axes.hlines(name, means[1], promised, color=GREY, linewidth=0.8, zorder=1)
        marks = [
            axes.scatter(
                means[0],
                name,
                color=ORANGE,
                marker="s",
                s=70,
                label="the algorithm's mean",
            ),
            axes.scatter(means[1], name, color=BLUE, label="the optimum's mean"),
            axes.scatter(
                promised, name, color="black", marker="|", s=160, label="the guarantee"
            ),
        ]
    axes.set(xlim=(0, 12), xlabel="agents, of 12, who could all be better off at once")
    axes.invert_yaxis()
    figure.legend(handles=marks, loc="outside upper center", ncols=3, frameon=False)
    save(figure, "guarantees.svg")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", type=Path, help="a folder for the logs")
    parser.add_argument(
        "markets",
        nargs=argparse.REMAINDER,
        help="the admission markets, as kopt batch takes them",
    )
    arguments = parser.parse_args()
    arguments.logs.mkdir(parents=True, exist_ok=True)
    plt.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "kopt",
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    )
    if arguments.markets:
        admissions(arguments.logs, arguments.markets)
    existence(arguments.logs)
    guarantees(arguments.logs)


if __name__ == "__main__":
    main()
