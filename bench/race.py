#!/usr/bin/env python3
"""Race tagrep against whichever of ripgrep, GNU grep, ugrep, pcre2grep, GNU sed, mawk, jq and
DuckDB are installed.

A peer takes part in a workload only if its output is the same as tagrep's. A ratio is the fastest
such peer's wall time over tagrep's, so above 1 tagrep is ahead. The result is a Markdown table.
"""

import argparse
import re
import statistics
import sys
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import chart
import logs
from peers import Workload, missing_peers, peer_commands, tagrep_command
from timing import fingerprint, median_times, output_of, time_once

TRIAL_SIZE = 4 << 20  # of the logs on which slow peers are weeded out
STARTS = 300


@dataclass
class Result:
    work: Workload
    peer: str
    megabytes_per_second: float
    # By the value of TAGREP_CPU, where "" sets no cap: the ratios on one thread and on all cores.
    ratios: dict[str, tuple[float, float]]


def agrees(work: Workload, command: str, expected: str, folder: Path) -> bool:
    return work.approximate or fingerprint(command, folder) == expected


def contenders(work: Workload, program: str, folder: Path) -> dict[str, str]:
    """The peers that agree with tagrep and are not far behind the best."""
    logs.make(folder, work.log, TRIAL_SIZE // (4 if work.megabytes else 1))
    logs.make_pattern_files(folder)
    expected, commands = fingerprint(tagrep_command(program, work), folder), peer_commands(work)
    times = {label: time_once(command, folder) for label, command in commands.items()
             if agrees(work, command, expected, folder)}
    return {label: commands[label] for label in times if times[label] < 2 * min(times.values())}


def race(work: Workload, options: argparse.Namespace) -> Result | None:
    megabytes = min(work.megabytes or options.megabytes, options.megabytes)
    trial = options.folder / ("small-trial" if work.megabytes else "trial")
    peers = contenders(work, options.tagrep, trial)
    folder = options.folder / str(megabytes)
    log = logs.make(folder, work.log, megabytes << 20)
    logs.make_pattern_files(folder)
    ours = {f"{cpu} {threads}": tagrep_command(options.tagrep, work, cpu, *threads.split())
            for cpu in options.cpus for threads in ["-j1", ""]}
    expected, *others = {fingerprint(command, folder) for command in ours.values()}
    peers = {label: command for label, command in peers.items()
             if agrees(work, command, expected, folder)}
    if others or not peers:
        return None
    times = median_times(peers | ours, folder, options.runs)
    best = min(peers, key=times.__getitem__)
    size = sum(file.stat().st_size for file in log.iterdir()) / 2**20 if log.is_dir() else megabytes
    return Result(work, best, size / times[" -j1"],
                  {cpu: (times[best] / times[f"{cpu} -j1"], times[best] / times[f"{cpu} "])
                   for cpu in options.cpus})


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_summary(results: list[Result], cpu: str) -> None:
    print(f"\nEach cell is for one thread / all cores{cpu and f', with TAGREP_CPU={cpu}'}.\n")
    print("| Kind | Workloads | Median | Geometric mean | Worst |")
    print("|---|--:|--:|--:|--:|")
    measures: list[Callable[[Sequence[float]], float]] = [
        statistics.median, statistics.geometric_mean, min]
    for kind in dict.fromkeys(result.work.kind for result in results):
        ones, everys = zip(*(result.ratios[cpu] for result in results if result.work.kind == kind))
        print_row(kind, str(len(ones)),
                  *(f"{measure(ones):.1f} / {measure(everys):.1f}" for measure in measures))


def print_start_and_memory(options: argparse.Namespace) -> None:
    folder = options.folder / str(options.megabytes)
    log = logs.make(folder, "access.log", options.megabytes << 20)
    (folder / "line.log").write_text("took 12 ms for user=ann\n")
    loop = f"for i in $(seq {STARTS}); do %s line.log; done"
    times = median_times({"tagrep": loop % f"{options.tagrep} -p '$1' 'user=(\\w+)'",
                          "sed": loop % "sed -nE 's/.*user=(\\w+).*/\\1/p'"}, folder, options.runs)
    print(f"\nStart-up, a capture on one line: {1000 * times['tagrep'] / STARTS:.2f} ms, "
          f"against {1000 * times['sed'] / STARTS:.2f} ms for sed.")
    peak = output_of(f"env time -f %M {options.tagrep} -j2 -p '$2 $1' '^(\\S+) .*\" (\\d+) ' "
                     f"{log.name} 2>&1 >/dev/null", folder)
    if peak.strip().isdigit():
        print(f"Peak memory, extracting on two threads: {int(peak) / 1024:.1f} MB.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tagrep", type=lambda name: str(Path(name).resolve()))
    parser.add_argument("--only", default="", help="a regex for the names of the workloads to run")
    parser.add_argument("--kind", help="run one kind of workload, or `start` for the start-up")
    parser.add_argument("--megabytes", type=int, default=128, help="the size of each log")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, default=Path("bench-logs"), help="keeps the logs")
    parser.add_argument("--chart", type=Path, help="write an SVG chart there")
    parser.add_argument("--cpu", dest="cpus", action="append", default=[""],
                        choices=["ssse3", "scalar"], help="also time tagrep under this TAGREP_CPU")
    options = parser.parse_args()

    listed = tomllib.loads(Path(__file__).with_name("workloads.toml").read_text())
    works = [Workload(name, **fields) for name, fields in listed.items()
             if re.search(options.only, name) and options.kind in (None, fields["kind"])]
    if missing := missing_peers():
        print(f"Not installed, and so left out: {', '.join(missing)}.\n")
    results = []
    print_row("Workload", "Kind", "Fastest peer", "tagrep -j1, MB/s",
              *(name + (cpu and f", {cpu}") for cpu in options.cpus
                for name in ["-j1", "All cores"]))
    print("|---|---|---|--:|" + "--:|--:|" * len(options.cpus))
    for work in works:
        if result := race(work, options):
            results.append(result)
            print_row(work.name, work.kind, result.peer, f"{result.megabytes_per_second:.0f}",
                      *(f"{ratio:.1f}" for pair in result.ratios.values() for ratio in pair))
        else:
            print_row(work.name, work.kind, "none gives the same output")
    for cpu in options.cpus:
        print_summary(results, cpu)
    if len(works) == len(listed) or options.kind == "start":
        print_start_and_memory(options)
    if options.chart:
        options.chart.write_text(chart.svg([(r.work.name, *r.ratios[""]) for r in results]))
    return 0 if len(results) == len(works) else 1


if __name__ == "__main__":
    sys.exit(main())
