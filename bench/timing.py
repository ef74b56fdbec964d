"""Runs shell commands, for their output or for their time."""

import hashlib
import os
import statistics
import subprocess
import time
from collections.abc import Mapping
from pathlib import Path

ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}


def output_of(command: str, folder: Path) -> bytes:
    return subprocess.run(command, shell=True, cwd=folder, env=ENVIRONMENT, check=False,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL).stdout


def fingerprint(command: str, folder: Path) -> str:
    return hashlib.sha256(output_of(command, folder)).hexdigest()


def time_once(command: str, folder: Path) -> float:
    # grep and ugrep stop at the first match when they see /dev/null.
    start = time.perf_counter()
    subprocess.run(f"exec >/dev/zero 2>&1; {command}", shell=True, cwd=folder, env=ENVIRONMENT,
                   check=False)
    return time.perf_counter() - start


def median_times(commands: Mapping[str, str], folder: Path, runs: int) -> dict[str, float]:
    """The commands take turns, so that a busy moment slows them all alike."""
    times: dict[str, list[float]] = {label: [] for label in commands}
    for _ in range(runs):
        for label, command in commands.items():
            times[label].append(time_once(command, folder))
    return {label: statistics.median(values) for label, values in times.items()}
