#!/usr/bin/env python3
"""Measures kopt and its peers, and writes the tables of docs/performance.md.

    cargo build --release
    pip install -r benches/requirements.txt
    benches/performance.py --data FOLDER [TABLE ...]

A real market is the file NAME.json, anywhere in FOLDER. Runs are kept in --log and never repeated,
so a market has one time in all tables, and a stopped benchmark resumes. It needs GNU time.
"""

import argparse
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
LIMIT = 20
# The best peer gets longer, so that more of its runs end with a time to compare.
LONG_LIMIT = 60
# Shorter runs are noisy, so they count with the median of several.
SHORT = 3
REPEATS = 3

RACED = [
    "osorno-2007",
    "chile-magallanes",
    "czech-2025",
    "san-francisco-2017",
    "wpi-2019",
    "lithuania-2024",
    "marriage-sparse-1000",
    "smti-50-i5-t5",
]
ADMISSIONS = [
    "osorno-2007",
    "chile-antofagasta",
    "chile-ohiggins",
    "czech-2025",
    "lithuania-2024",
]
ONE_SIDED = [
    "chile-antofagasta",
    "chile-ohiggins",
    "course-8000-60-135-12",
    "cornell-seminars-2009",
    "reviewer-bids",
    "new-york-synthetic",
    "sushi-rankings",
    "course-600-600-1-10",
]
TWO_SIDED = [
    "anu-hall",
    "copenhagen-sms",
    "addhealth-10",
    "addhealth-41",
    "bitcoin-alpha",
    "uci-messages",
    "company-email",
    "smti-100-i5-t9",
    "smti-10000",
    "sri-40-50",
    "sri-100-25",
]
PROVEN = ["czech-2025", "chile-ohiggins", "lithuania-2024", "anu-hall"]
METHODS = {
    "schools-200000": [
        "deferred-acceptance",
        "top-trading-cycles",
        "popular",
        "min-total-rank",
    ],
    "roommates-20000": ["stable-partition", "two-thirds"],
}
GENERATED = {
    "course-8000-60-135-12": "quality -n 8000 --objects 60 --capacity 135 --length 12 --seed 11",
    "course-600-600-1-10": "quality -n 600 --objects 600 --capacity 1 --length 10 --seed 11",
    "schools-200000": "quality -n 200000 --model college-admission --correlation 0.4 --capacity 20-180 --length 5 --seed 1",
    "roommates-20000": "impartial -n 20000 --model roommates --length 5",
}

Table = Iterator[list[str]]


def duration(seconds: float) -> str:
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"


@dataclass
class Run:
    seconds: float
    megabytes: float
    k: int | None = None
    k_lower_bound: int | None = None
    proof_bytes: int = 0

    @property
    def bounds(self) -> str:
        return (
            str(self.k)
            if self.k == self.k_lower_bound
            else f"{self.k_lower_bound}..{self.k}"
        )

    def __str__(self) -> str:
        if self.k == self.k_lower_bound:
            return duration(self.seconds)
        if self.k is None or self.k_lower_bound is None:
            return "*no matching*"
        return f"*{1 - self.k_lower_bound / self.k:.1%} open*"


class Bench:
    def __init__(self, kopt: Path, data: Path, log: Path, scratch: Path) -> None:
        self.kopt, self.data, self.log, self.scratch = str(kopt), data, log, scratch
        self.runs: dict[str, Run] = {}
        for line in log.read_text().splitlines() if log.exists() else []:
            name, run = json.loads(line)
            self.runs[name] = Run(**run)

    def market(self, name: str) -> str:
        made = self.scratch / f"{name}.json"
        if name in GENERATED and not made.exists():
            subprocess.run(
                [self.kopt, "generate", *GENERATED[name].split(), "-o", made],
                check=True,
            )
        found = made if name in GENERATED else next(self.data.rglob(made.name), None)
        return str(found or sys.exit(f"there is no {made.name} in {self.data}"))

    def once(self, command: list[str]) -> Run:
        # A child of this script would start with the script's own peak memory.
        usage = self.scratch / "usage"
        started = time.perf_counter()
        done = subprocess.run(
            ["time", "-q", "-f", "%M", "-o", str(usage), *command],
            capture_output=True,
            check=False,
        )
        seconds = time.perf_counter() - started
        if done.returncode not in (0, 3):
            sys.exit(f"{' '.join(command)} failed: {done.stderr.decode()}")
        result = (
            json.loads(done.stdout) if command[1] != "verify" and done.stdout else {}
        )
        run = Run(
            seconds,
            int(usage.read_text()) / 1024,
            result.get("k"),
            result.get("k_lower_bound"),
        )
        if "--proof" in command:
            run.proof_bytes = Path(command[command.index("--proof") + 1]).stat().st_size
        return run

    def measure(self, name: str, command: list[str]) -> Run:
        if name not in self.runs:
            runs = [self.once(command)]
            if runs[0].seconds < SHORT:
                runs += [self.once(command) for _ in range(REPEATS - 1)]
            self.runs[name] = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
            print(name, self.runs[name], sep=": ", file=sys.stderr)
            with self.log.open("a") as file:
                print(json.dumps([name, asdict(self.runs[name])]), file=file)
        return self.runs[name]

    def solve(self, market: str, flags: str = "", limit: int = LIMIT) -> Run:
        command = [
            self.kopt,
            "solve",
            self.market(market),
            "--json",
            "--time-limit",
            str(limit),
        ]
        return self.measure(f"{market} {flags}", command + flags.split())


def peers(bench: Bench) -> Table:
    yield ["market", "k", "kopt", "split, HiGHS", "textbook, HiGHS", "textbook, CP-SAT"]
    cp_sat = [sys.executable, str(Path(__file__).with_name("cp_sat.py"))]
    for market in RACED:
        runs = [
            bench.solve(market),
            bench.solve(market, "--formulation split", LONG_LIMIT),
            bench.solve(market, "--formulation textbook"),
            bench.measure(
                f"{market} CP-SAT", [*cp_sat, bench.market(market), str(LIMIT)]
            ),
        ]
        if max(run.k_lower_bound or 0 for run in runs) > min(
            run.k for run in runs if run.k
        ):
            sys.exit(f"the solvers contradict each other on {market}: {runs!r}")
        yield [market, runs[0].bounds, *map(str, runs)]


def alone(bench: Bench, markets: list[str], flags: str = "") -> Table:
    yield ["market", "k", "kopt", "memory"]
    for market in markets:
        run = bench.solve(market, flags)
        yield [market, run.bounds, str(run), f"{run.megabytes:.0f} MB"]


def proofs(bench: Bench) -> Table:
    yield ["market", "solving with a proof", "checking", "size"]
    result, proof = str(bench.scratch / "result.json"), str(bench.scratch / "proof")
    for market in PROVEN:
        path = bench.market(market)
        solving = bench.measure(
            f"{market} proving",
            [bench.kopt, "solve", path, "--json", "-o", result, "--proof", proof],
        )
        checking = bench.measure(
            f"{market} checking", [bench.kopt, "verify", path, result, "--proof", proof]
        )
        yield [
            market,
            str(solving),
            str(checking),
            f"{solving.proof_bytes / 1e6:.1f} MB",
        ]


def methods(bench: Bench) -> Table:
    yield ["method", "market", "time", "memory"]
    for market, names in METHODS.items():
        for method in names:
            run = bench.measure(
                f"{market} {method}",
                [
                    bench.kopt,
                    "compare",
                    bench.market(market),
                    "--methods",
                    method,
                    "--json",
                ],
            )
            yield [method, market, str(run), f"{run.megabytes:.0f} MB"]


def loading(bench: Bench) -> Table:
    yield ["applications", "time", "memory"]
    table, market = bench.scratch / "pairs.csv", bench.scratch / "market.json"
    for students in (50_000, 400_000):
        draw = random.Random(0)
        rows = [
            (
                f"student-{student}",
                f"school-{school}",
                rank,
                f"{draw.uniform(0, 100):.2f}",
            )
            for student in range(students)
            for rank, school in enumerate(draw.sample(range(students // 100), 5), 1)
        ]
        draw.shuffle(rows)
        with table.open("w", newline="") as file:
            csv.writer(file).writerows([("Student", "School", "Rank", "Score"), *rows])
        run = bench.measure(
            f"import {len(rows)}",
            [bench.kopt, "import", str(table), "--capacity", "100", "-o", str(market)],
        )
        yield [f"{len(rows):,}", str(run), f"{run.megabytes:.0f} MB"]


TABLES: dict[str, Callable[[Bench], Table]] = {
    "peers": peers,
    "one-sided": lambda bench: alone(bench, ONE_SIDED),
    "max-size": lambda bench: alone(bench, ADMISSIONS, "--max-size"),
    "two-sided": lambda bench: alone(bench, TWO_SIDED),
    "proofs": proofs,
    "methods": methods,
    "loading": loading,
}


def write(name: str, table: Table) -> None:
    """Replaces the table that follows the page's comment with that name."""
    headings, *rows = table
    rule = ["---"] + ["--:"] * (len(headings) - 1)
    text = "".join(f"| {' | '.join(row)} |\n" for row in [headings, rule, *rows])
    marker = f"<!-- {name} -->\n\n"
    old = re.compile(rf"{marker}(\|.*\n)*\n?")
    PAGE.write_text(old.sub(lambda _: f"{marker}{text}\n", PAGE.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "tables", nargs="*", help=f"by default all of: {', '.join(TABLES)}"
    )
    parser.add_argument("--data", type=Path, default=Path())
    parser.add_argument("--kopt", type=Path, default=Path("target/release/kopt"))
    parser.add_argument("--log", type=Path, default=Path("target/performance.jsonl"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.kopt, arguments.data, arguments.log, Path(scratch))
        for name in arguments.tables or TABLES:
            write(name, TABLES[name](bench))


if __name__ == "__main__":
    main()
