#!/usr/bin/env python3
"""Set tagrep's engines side by side, on log patterns and on the papers' families of patterns.

For each engine that has registers: states, registers and operations after optimization, and the
time to build the whole automaton. For all: MB/s on one thread, which includes what the engine
builds and the output as TSV.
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
SHARES = {"nfa": 64, "backtrack": 4}  # the slow engines get only one such part of a log
SIZE = 8 << 20

LOG_PATTERNS = {
    "access fields": ("access.log", r'^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) (\S+) [^"]*" (\d+)'),
    "access, greedy dots": ("access.log", r'^(.*) \[(.*)\] "(.*)" (\d+) (.*) "(.*)" "(.*)"$'),
    "syslog fields": ("auth.log", r"^(\w+ +\d+ \S+) (\S+) ([^\[:]+)(?:\[(\d+)\])?: (.*)"),
    "key=value": ("app.log", r"(\w+)=(\S+)"),
    "80 around a word": ("app.log", r"(.{0,80})id(.{0,80})"),
}
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19]


def make_log(folder: Path, name: str) -> None:
    """The log, and as NAME.N the first Nth of it."""
    path = folder / name
    if name != "a.txt":
        logs.make(folder, name, SIZE)
    elif not path.exists():
        rng = random.Random(7)
        path.write_text("".join("a" * rng.randrange(100, 300) + "\n" for _ in range(SIZE // 200)))
    for share in (1, *SHARES.values()):
        head = path.read_bytes()[:SIZE // share]
        (folder / f"{name}.{share}").write_bytes(head[:head.rindex(b"\n") + 1])


def cases() -> Iterator[tuple[str, str, str]]:
    """A title, a log and a pattern. The families grow in how many threads disagree on a tag."""
    for title, (log, pattern) in LOG_PATTERNS.items():
        yield title, log, pattern
    for size in (2, 4, 8):
        branches = "|".join(f"(a{{{prime}}})" for prime in PRIMES[:size])
        yield f"alternation {size}", "a.txt", f"^(?:{branches})*$"
    for size in (2, 8, 32):
        yield f"concatenation {size}", "a.txt", "^" + "(a*)" * size + "$"
    for size in (2, 8, 32):
        yield f"repetition {size}", "a.txt", f"^(a*)(a{{1,{size}}})(\\w{{{size}}})$"


def size_and_build_time(command: str, folder: Path, runs: int) -> str:
    report = output_of(f"{command} --explain", folder).decode().splitlines()
    values = dict(line.split(": ", 1) for line in report)
    if not values or "too large" in values["reason"]:
        return "too large"
    sizes = "/".join(values[key].split(" -> ")[1] for key in ("states", "registers", "operations"))
    # --explain builds the whole automaton, on top of what a run builds before it reads.
    times = median_times({"built": f"{command} --explain", "not": f"{command} /dev/null"},
                         folder, 3 * runs)
    return f"{sizes}, {max(0, 1000 * (times['built'] - times['not'])):.1f} ms"


def speeds_of(commands: dict[str, str], log: str, folder: Path, runs: int) -> list[str]:
    sample = f"{log}.{max(SHARES.values())}"
    if len({fingerprint(f"{command} {sample}", folder) for command in commands.values()}) > 1:
        sys.exit(f"the engines differ: {commands['auto']} {sample}")
    inputs = {engine: f"{log}.{SHARES.get(engine, 1)}" for engine in commands}
    times = median_times({engine: f"{command} {inputs[engine]}"
                          for engine, command in commands.items()}, folder, runs)
    rates = {engine: (folder / inputs[engine]).stat().st_size / 1e6 / seconds
             for engine, seconds in times.items()}
    return [f"{rates[engine]:.{int(rates[engine] < 10)}f}" if engine in rates else "-"
            for engine in ENGINES]


def print_table(heading: str, columns: list[str], rows: list[list[str]]) -> None:
    print(f"| {heading} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    print("".join(f"| {' | '.join(row)} |\n" for row in rows))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tagrep", type=lambda name: str(Path(name).resolve()))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path, default=Path("bench-logs"), help="keeps the logs")
    parser.add_argument("--only", default="", help="the cases whose title holds this")
    options = parser.parse_args()
    folder = options.folder / "engines"
    folder.mkdir(parents=True, exist_ok=True)

    sizes, speeds = [], []
    for title, log, pattern in cases():
        if options.only not in title:
            continue
        make_log(folder, log)
        commands = {engine: shlex.join([options.tagrep, "-j1", f"--engine={engine}", "--tsv",
                                        pattern]) for engine in ENGINES}
        built = {engine: size_and_build_time(commands[engine], folder, options.runs)
                 for engine in WITH_REGISTERS}
        able = {engine: command for engine, command in commands.items()
                if engine == "tdfa" or built.get(engine) != "too large"}
        sizes.append([title, *built.values()])
        speeds.append([title, *speeds_of(able, log, folder, options.runs)])
    print_table("MB/s", ENGINES, speeds)
    print_table("States/registers/operations, build time", WITH_REGISTERS, sizes)
    return 0


if __name__ == "__main__":
    sys.exit(main())
