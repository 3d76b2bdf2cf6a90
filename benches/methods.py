#!/usr/bin/env python3
"""Time each polynomial method of `kopt compare`, with its verification, on markets of growing size.

Prints a Markdown table. Each method runs in a process of its own, so that its peak memory is its own.
Without files, it generates admission markets of 20,000 and 200,000 students.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

METHODS = (
    "deferred-acceptance",
    "reverse-deferred-acceptance",
    "immediate-acceptance",
    "top-trading-cycles",
    "serial-dictatorship",
    "stable-partition",
    "most-first-choices",
    "popular",
    "min-total-rank",
)
RECIPE = "quality --model college-admission --correlation 0.4 --capacity 20-180 --length 5 --seed 1"
STUDENTS = (20_000, 200_000)
MAXRSS_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024


@dataclass(frozen=True)
class Cost:
    """What one method took on one market."""

    seconds: float
    seconds_with_reading: float
    megabytes: float


def run_once(kopt: Path, market: Path, method: str) -> Cost | None:
    """The cost of `method`, or None if it is not defined for this market."""
    start = time.perf_counter()
    command = [str(kopt), "compare", str(market), "--methods", method, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    elapsed = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    comparison = json.loads(output)
    (entry,) = comparison["methods"] + comparison["omitted"]
    if entry.get("reason") == "not-applicable":
        return None
    return Cost(entry["seconds"], elapsed, usage.ru_maxrss / MAXRSS_PER_MEGABYTE)


def measure(kopt: Path, market: Path, method: str, runs: int) -> Cost | None:
    """The median times and the largest memory of several runs."""
    costs = [cost for _ in range(runs) if (cost := run_once(kopt, market, method))]
    if not costs:
        return None
    return Cost(
        statistics.median(cost.seconds for cost in costs),
        statistics.median(cost.seconds_with_reading for cost in costs),
        max(cost.megabytes for cost in costs),
    )


def generate(kopt: Path, students: int, folder: Path) -> Path:
    market = folder / f"{students}-students.json"
    subprocess.run(
        [
            str(kopt),
            "generate",
            *RECIPE.split(),
            "--agents",
            str(students),
            "-o",
            str(market),
        ],
        check=True,
    )
    return market


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def report(kopt: Path, markets: list[Path], methods: list[str], runs: int) -> None:
    header = [
        "method",
        *(market.stem for market in markets),
        "growth",
        "with reading",
        "growth",
        "memory",
    ]
    print_row(header)
    print_row(["---"] + ["---:"] * (len(header) - 1))
    for method in methods:
        costs = [
            cost for market in markets if (cost := measure(kopt, market, method, runs))
        ]
        if len(costs) == len(markets):
            first, last = costs[0], costs[-1]
            times = [f"{cost.seconds:.3f} s" for cost in costs]
            growth = f"{last.seconds / first.seconds:.0f}x"
            whole = last.seconds_with_reading
            whole_growth = f"{whole / first.seconds_with_reading:.0f}x"
            print_row(
                [
                    method,
                    *times,
                    growth,
                    f"{whole:.2f} s",
                    whole_growth,
                    f"{last.megabytes:.0f} MB",
                ]
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "markets",
        nargs="*",
        type=Path,
        help="instance files of one model, smallest first",
    )
    parser.add_argument(
        "--kopt",
        type=Path,
        default=Path("target/release/kopt"),
        help="default: %(default)s",
    )
    parser.add_argument(
        "--methods", nargs="+", choices=METHODS, default=METHODS, metavar="METHOD"
    )
    parser.add_argument("--runs", type=int, default=3, help="default: %(default)s")
    arguments = parser.parse_args()
    if not arguments.kopt.is_file():
        parser.error(
            f"{arguments.kopt} does not exist: run `cargo build --release`, or give --kopt"
        )
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    kopt = arguments.kopt.resolve()
    with tempfile.TemporaryDirectory() as folder:
        markets = arguments.markets or [
            generate(kopt, students, Path(folder)) for students in STUDENTS
        ]
        report(kopt, markets, arguments.methods, arguments.runs)


if __name__ == "__main__":
    main()
