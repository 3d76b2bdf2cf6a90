#!/usr/bin/env python3
"""Time kopt against the textbook model in HiGHS and in CP-SAT, one whole process at a time.

    pip install -r benches/requirements.txt
    benches/solvers.py [FILE_OR_FOLDER ...] --plot docs/performance.svg

It measures generated families and the given instances, and prints a Markdown table. A peer gets
100 times kopt's time, but at least 2 s, and at most --peer-limit or three times kopt's time,
whichever is more. Runs are kept in --log, so that a table can be put together from several calls.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

FAMILIES = {
    "generated-schools-3000": "spatial --model college-admission --agents 3000 --capacity 20-80 --length 4",
    "generated-houses-200": "quality --agents 200 --length 5",
    "generated-marriage-50": "quality --model marriage --agents 50",
    "generated-marriage-400": "quality --model marriage --agents 400 --length 5",
    "generated-roommates-22": "quality --model roommates --agents 22",
    "generated-roommates-80": "impartial --model roommates --agents 80 --length 5",
}
SOLVERS = {"kopt": "kopt", "textbook": "textbook, HiGHS", "cp-sat": "textbook, CP-SAT"}


@dataclass
class Run:
    market: str
    solver: str
    seconds: float
    megabytes: float
    k: int | None
    k_lower_bound: int

    @property
    def is_proven(self) -> bool:
        return self.k == self.k_lower_bound

    def __str__(self) -> str:
        took = f"{self.seconds:.2g} s" if self.seconds < 10 else f"{self.seconds:.0f} s"
        if self.is_proven:
            return f"{took}, {self.megabytes:.0f} MB"
        gap = (
            "no matching"
            if self.k is None
            else f"gap {1 - self.k_lower_bound / self.k:.1%}"
        )
        return f"*{gap} after {took}*, {self.megabytes:.0f} MB"


def measure(
    instance: Path, solver: str, options: argparse.Namespace, limit: float
) -> Run:
    command = [
        options.kopt,
        "solve",
        str(instance),
        "--json",
        "--time-limit",
        str(limit),
        *options.flags.split(),
    ]
    if solver == "textbook":
        command += ["--formulation", "textbook"]
    elif solver == "cp-sat":
        command = [
            sys.executable,
            str(Path(__file__).with_name("cp_sat.py")),
            str(instance),
            str(limit),
        ]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 3):
            sys.exit(f"{' '.join(command)} failed: {errors.read().decode()}")
        result = json.load(output)
    return Run(
        instance.stem,
        solver,
        seconds,
        usage.ru_maxrss / 1024,
        result["k"],
        result["k_lower_bound"],
    )


def race(instance: Path, options: argparse.Namespace) -> list[Run]:
    runs = [ours := measure(instance, "kopt", options, options.time_limit)]
    ceiling = max(options.peer_limit, 3 * ours.seconds if ours.is_proven else 0)
    if options.peer_limit > 0:
        limit = min(max(2, 100 * ours.seconds), ceiling)
        runs += [
            measure(instance, peer, options, limit)
            for peer in SOLVERS
            if peer != "kopt"
        ]
    if max(run.k_lower_bound for run in runs) > min(
        run.k for run in runs if run.k is not None
    ):
        sys.exit(f"the solvers contradict each other: {runs!r}")
    return runs


def instances(options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    for name, recipe in {} if options.no_families else FAMILIES.items():
        path = scratch / f"{name}.json"
        subprocess.run(
            [options.kopt, "generate", *recipe.split(), "--seed", "1", "-o", path],
            check=True,
        )
        yield path
    for given in options.paths:
        paths = sorted(given.glob("*.json")) if given.is_dir() else [given]
        yield from (path for path in paths if not path.name.endswith(".outcome.json"))


def print_table(markets: dict[str, dict[str, Run]]) -> None:
    print("| market | k |", " | ".join(SOLVERS.values()), "|\n|---|--:|--:|--:|--:|")
    for market, runs in markets.items():
        ours = runs["kopt"]
        k = ours.k if ours.is_proven else f"{ours.k_lower_bound}..{ours.k}"
        print(
            f"| {market} | {k} |",
            " | ".join(str(runs.get(solver, "not run")) for solver in SOLVERS),
            "|",
        )


def plot(markets: dict[str, dict[str, Run]], path: Path) -> None:
    from matplotlib import pyplot

    raced = {
        market: runs for market, runs in markets.items() if len(runs) == len(SOLVERS)
    }
    pyplot.rcParams.update(
        {"svg.fonttype": "none", "svg.hashsalt": "kopt", "font.size": 8}
    )
    figure, axes = pyplot.subplots(
        figsize=(7.5, 1.2 + 0.16 * len(raced)), layout="constrained"
    )
    for (solver, label), marker, colour in zip(
        SOLVERS.items(), "osD", ("#0b6e4f", "#c8553d", "#33658a"), strict=True
    ):
        for is_proven in (True, False):
            rows = [
                (runs[solver].seconds, market)
                for market, runs in raced.items()
                if runs[solver].is_proven == is_proven
            ]
            axes.scatter(
                [seconds for seconds, _ in rows],
                [list(raced).index(market) for _, market in rows],
                s=22,
                marker=marker,
                edgecolors=colour,
                facecolors=colour if is_proven else "none",
                label=label if is_proven else None,
            )
    axes.set(
        xscale="log",
        xlabel="seconds to a proof; a hollow mark was stopped without one",
        ylim=(len(raced), -1),
    )
    axes.set_yticks(range(len(raced)), list(raced))
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=len(SOLVERS), frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "paths", nargs="*", type=Path, help="instances, or folders of them"
    )
    parser.add_argument(
        "--kopt", default="target/release/kopt", help="the program to measure"
    )
    parser.add_argument(
        "--time-limit", type=float, default=60, help="kopt's limit, in seconds"
    )
    parser.add_argument(
        "--peer-limit", type=float, default=10, help="see above; 0 leaves the peers out"
    )
    parser.add_argument(
        "--no-families", action="store_true", help="leave the generated markets out"
    )
    parser.add_argument(
        "--log",
        type=Path,
        help="add the runs to this JSON Lines file, and show all of it",
    )
    parser.add_argument("--plot", type=Path, help="draw the times into this file")
    parser.add_argument(
        "--flags",
        default="",
        help="more flags for kopt solve, as in --flags=--max-size",
    )
    options = parser.parse_args()
    if options.flags and options.peer_limit > 0:
        parser.error("CP-SAT would not follow --flags; give --peer-limit 0")

    with tempfile.TemporaryDirectory() as scratch:
        log = options.log or Path(scratch) / "runs.jsonl"
        log.touch()
        for instance in instances(options, Path(scratch)):
            runs = race(instance, options)
            print(instance.stem, *runs, sep="; ", file=sys.stderr)
            with log.open("a") as file:
                file.writelines(json.dumps(asdict(run)) + "\n" for run in runs)
        markets: dict[str, dict[str, Run]] = {}
        for line in log.read_text().splitlines():
            run = Run(**json.loads(line))
            markets.setdefault(run.market, {})[run.solver] = run
    print_table(markets)
    if options.plot:
        plot(markets, options.plot)


if __name__ == "__main__":
    main()
