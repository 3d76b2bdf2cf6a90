#!/usr/bin/env python3
"""Times how long kopt takes to load admission markets of growing size, in several formats.

Usage: python3 benches/loading.py [KOPT] [--applications N ...]

Each run is `kopt verify` with an empty file as the matching, which stops it as soon as the market is loaded.
"""

import argparse
import csv
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

CHOICES = 5
STUDENTS_PER_SCHOOL = 100
RUNS = 3


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


def write_market(folder: Path, applications: int) -> None:
    """Writes one market as pairs with the schools' scores, in random order, and as choices without them."""
    generator = random.Random(0)
    students = applications // CHOICES
    schools = [
        f"school-{number}"
        for number in range(max(students // STUDENTS_PER_SCHOOL, CHOICES))
    ]
    lists = {
        f"student-{number}": generator.sample(schools, CHOICES)
        for number in range(students)
    }
    pairs = [
        (student, school, rank, f"{generator.uniform(0, 100):.2f}")
        for student, choices in lists.items()
        for rank, school in enumerate(choices, 1)
    ]
    generator.shuffle(pairs)
    write_table(folder / "pairs.csv", ["Student", "School", "Rank", "Score"], pairs)
    header = ["Student", *(f"Choice {rank}" for rank in range(1, CHOICES + 1))]
    write_table(
        folder / "choices.csv",
        header,
        ([student, *choices] for student, choices in lists.items()),
    )
    write_table(
        folder / "seats.csv",
        ["School", "Seats"],
        ((school, STUDENTS_PER_SCHOOL) for school in schools),
    )


def seconds_to_load(kopt: Path, folder: Path, market: Sequence[str]) -> float:
    (folder / "empty").touch()
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run = subprocess.run(
            [kopt, "verify", *market, "empty"],
            cwd=folder,
            capture_output=True,
            check=False,
        )
        seconds.append(time.perf_counter() - start)
        if b"error: empty: " not in run.stderr:
            raise SystemExit(run.stderr.decode())
    return statistics.median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Time how long kopt takes to load markets."
    )
    parser.add_argument(
        "kopt", nargs="?", type=Path, default=Path("target/release/kopt")
    )
    parser.add_argument(
        "--applications",
        nargs="+",
        type=int,
        default=[250_000, 500_000, 1_000_000, 2_000_000],
    )
    arguments = parser.parse_args()
    kopt = arguments.kopt.resolve()

    print(
        "| applications | pairs with scores | choices | instance |\n|--:|--:|--:|--:|"
    )
    for applications in arguments.applications:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_market(folder, applications)
            pairs, choices = (
                [table, "--capacities", "seats.csv"]
                for table in ("pairs.csv", "choices.csv")
            )
            subprocess.run(
                [kopt, "import", *pairs, "-o", "market.json"],
                cwd=folder,
                capture_output=True,
                check=True,
            )
            seconds = [
                seconds_to_load(kopt, folder, market)
                for market in (pairs, choices, ["market.json"])
            ]
        print(
            f"| {applications:,} | "
            + " | ".join(f"{figure:.2f} s" for figure in seconds)
            + " |",
            flush=True,
        )


if __name__ == "__main__":
    main()
