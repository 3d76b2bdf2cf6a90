#!/usr/bin/env python3
"""Times solving without and with a proof, and checking the proof. Prints a Markdown table.

Usage: python3 benches/proofs.py [--flags=FLAGS] MARKET ...
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

RUNS = 7


def seconds(command: list[str | Path]) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def row(kopt: Path, market: Path, flags: list[str], folder: Path) -> str:
    result, proof = folder / "result.json", folder / "result.proof"
    solve: list[str | Path] = [kopt, "solve", market, *flags, "-o", result]
    verify: list[str | Path] = [kopt, "verify", market, result, "--proof", proof]
    commands: list[list[str | Path]] = [solve, [*solve, "--proof", proof], verify]
    # The three take turns, so that a slow minute of the machine falls on all alike.
    runs = [[seconds(command) for command in commands] for _ in range(RUNS)]
    plain, proving, checking = (
        statistics.median(times) for times in zip(*runs, strict=True)
    )
    cells = [
        f"{plain:.3f} s",
        f"{proving:.3f} s",
        f"{checking:.3f} s",
        f"{proof.stat().st_size / 1000:,.0f} kB",
    ]
    return f"| {', '.join([market.stem, *(f'`{flag}`' for flag in flags)])} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("markets", nargs="+", type=Path)
    parser.add_argument("--kopt", type=Path, default=Path("target/release/kopt"))
    parser.add_argument("--flags", default="", help="for kopt solve")
    arguments = parser.parse_args()
    print(
        "| market | solving | with a proof | checking | the proof |\n|---|--:|--:|--:|--:|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for market in arguments.markets:
            print(
                row(arguments.kopt, market, arguments.flags.split(), Path(folder)),
                flush=True,
            )


if __name__ == "__main__":
    main()
