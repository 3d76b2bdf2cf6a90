#!/usr/bin/env python3
"""kopt ships as a binary and a wheel, so every crate that goes into them must offer a permissive licence."""

import subprocess
import sys

from license_expression import Licensing

ALLOWED = [
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-3-Clause",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
]
TREE = "cargo tree --locked --workspace --all-features --edges no-dev --target all --prefix none --format {l}|{p}"


def is_allowed(licence: str) -> bool:
    licensing = Licensing()
    # Older crates write a slash for OR.
    terms = licensing.parse(licence.replace("/", " OR "))
    if terms is None:
        return False
    verdicts = {
        name: licensing.TRUE if str(name) in ALLOWED else licensing.FALSE
        for name in terms.symbols
    }
    return bool(terms.subs(verdicts, simplify=True) == licensing.TRUE)


def main() -> None:
    tree = subprocess.run(
        TREE.split(), check=True, stdout=subprocess.PIPE, text=True
    ).stdout
    crates = [line.split("|") for line in sorted(set(tree.splitlines())) if line]
    refused = [
        f"{crate}: {licence or 'no licence'}"
        for licence, crate in crates
        if not is_allowed(licence)
    ]
    if refused:
        sys.exit("\n".join(["These crates have no allowed licence.", *refused]))
    print(f"All {len(crates)} crates have an allowed licence.")


if __name__ == "__main__":
    main()
