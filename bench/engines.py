#!/usr/bin/env python3
"""Set tagrep's engines side by side, on log patterns and on the papers' families of patterns.

For each engine that has registers: states, registers and operations after optimization, and the
time to build the whole automaton. For all: MB/s on one thread, which includes that time.
"""

import argparse
import random
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

import logs
from timing import fingerprint, median_times, output_of

WITH_REGISTERS = ["tdfa", "tdfa0", "stadfa"]
ENGINES = ["auto", *WITH_REGISTERS, "multipass", "nfa", "backtrack"]
SIZE = 16 << 20

LOG_PATTERNS = {
    "access fields": ("access.log", r'^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) (\S+) [^"]*" (\d+)'),
    "access, greedy dots": ("access.log", r'^(.*) \[(.*)\] "(.*)" (\d+) (.*) "(.*)" "(.*)"$'),
    "syslog fields": ("auth.log", r"^(\w+ +\d+ \S+) (\S+) ([^\[:]+)(?:\[(\d+)\])?: (.*)"),
    "key=value": ("app.log", r"(\w+)=(\S+)"),
    "80 around a word": ("app.log", r"(.{0,80})id(.{0,80})"),
}
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19]


def cases(folder: Path) -> Iterator[tuple[str, str, str]]:
    """A title, a file and a pattern. The families grow in how many threads disagree on a tag."""
    for title, (log, pattern) in LOG_PATTERNS.items():
        yield title, logs.make(folder, log, SIZE).name, pattern
    rng = random.Random(7)
    (folder / "a.txt").write_text("".join("a" * rng.randrange(100, 300) + "\n"
                                          for _ in range(SIZE // 200)))
    for size in (2, 4, 8):
        branches = "|".join(f"(a{{{prime}}})" for prime in PRIMES[:size])
        yield f"alternation {size}", "a.txt", f"^(?:{branches})*$"
    for size in (2, 8, 32):
        yield f"concatenation {size}", "a.txt", "^" + "(a*)" * size + "$"
    for size in (2, 8, 64):
        yield f"repetition {size}", "a.txt", f"^(a*)(a{{1,{size}}})(\\w{{{size}}})$"


def size_and_build_time(command: str, folder: Path, runs: int) -> str:
    report = output_of(f"{command} --explain", folder).decode().splitlines()
    values = dict(line.split(": ", 1) for line in report)
    if not values:
        return "too large"
    sizes = "/".join(values[key].split(" -> ")[1] for key in ("states", "registers", "operations"))
    times = median_times({"built": f"{command} /dev/null",
                          "not": f"{command} --engine=nfa /dev/null"}, folder, 3 * runs)
    return f"{sizes}, {max(0, 1000 * (times['built'] - times['not'])):.1f} ms"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tagrep", type=lambda name: str(Path(name).resolve()))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path, default=Path("bench-logs"), help="keeps the logs")
    options = parser.parse_args()
    folder = options.folder / "engines"

    sizes, speeds = [], []
    for title, name, pattern in cases(folder):
        commands = {engine: f"{options.tagrep} -j1 --engine={engine} --tsv {shlex.quote(pattern)}"
                    for engine in ENGINES}
        built = {engine: size_and_build_time(commands[engine], folder, options.runs)
                 for engine in WITH_REGISTERS}
        able = {engine: f"{command} {name}" for engine, command in commands.items()
                if built.get(engine) != "too large"}
        if len({fingerprint(command, folder) for command in able.values()}) > 1:
            sys.exit(f"the engines differ on {title}")
        times = median_times(able, folder, options.runs)
        sizes.append([title, *built.values()])
        speeds.append([title, *(f"{SIZE / 2**20 / times[engine]:.0f}" if engine in times else "-"
                                for engine in ENGINES)])
    for heading, columns, rows in (("States/registers/operations, build time", WITH_REGISTERS, sizes),
                                   ("MB/s", ENGINES, speeds)):
        print(f"| {heading} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
        print("".join(f"| {' | '.join(row)} |\n" for row in rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
