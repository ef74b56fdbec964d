"""Random logs and windows: tagrep selects the lines that Python's datetime does.

The logs are a little out of order, change zone, and hold stack traces and very long lines.
Usage: time_windows.py ROUNDS
"""

import os
import random
import subprocess
import sys
from datetime import datetime, timedelta, timezone

SLACK = 60
SPELLINGS = [
    lambda t: t.isoformat(timespec="milliseconds"),
    lambda t: t.strftime("web1 - [%d/%b/%Y:%H:%M:%S %z]"),
    lambda t: t.strftime("%a, %d %b %Y %H:%M:%S %z"),
]


def make_log(rng):
    """Pairs of a line and its time, which is None above the first stamp."""
    spell = rng.choice(SPELLINGS)
    now = datetime(2024, 12, 31, 22, tzinfo=timezone.utc)
    offsets = [timezone(timedelta(minutes=rng.choice([0, 60, 120, 330]))) for _ in range(2)]
    count = rng.choice([5, 300, 3000])
    change = rng.randrange(count)
    lines = [("# title", None)] * rng.randrange(2)
    for number in range(count):
        now += timedelta(seconds=rng.randrange(30))
        time = (now - timedelta(seconds=rng.randrange(SLACK))).astimezone(offsets[number > change])
        lines.append((f"{spell(time)} {rng.choice(['ok', 'ok', 'error'])}", time))
        if rng.random() < 0.03:
            trace = rng.choice(["\tat error", "\tat ok", "", " " + "x" * 9000])
            lines += [(trace, time)] * rng.choice([1, 3, 200 if len(trace) < 99 else 2])
    return lines


def make_bound(rng, lines):
    time = rng.choice([time for _, time in lines if time]) + timedelta(seconds=rng.randrange(-9, 9))
    return time if rng.random() < 0.5 else time.replace(tzinfo=None)


def is_before(time, bound):
    return (time if bound.tzinfo else time.replace(tzinfo=None)) < bound


def run(arguments, block_size):
    done = subprocess.run(["tagrep", *arguments, "log"], capture_output=True, text=True,
                          env={**os.environ, "TAGREP_BLOCK_SIZE": str(block_size)})
    assert done.returncode < 2 and not done.stderr, (arguments, done.stderr)
    return done.stdout


def check(rng):
    lines = make_log(rng)
    with open("log", "w") as log:
        log.writelines(text + "\n" for text, _ in lines)
    since, until = (make_bound(rng, lines) if rng.random() < 0.8 else None for _ in range(2))
    if since and until and until.replace(tzinfo=None) < since.replace(tzinfo=None):
        since, until = until, since
    since = since or (None if until else make_bound(rng, lines))
    window = [f"{option}={bound.isoformat()}"
              for option, bound in (("--since", since), ("--until", until)) if bound]
    pattern, invert = rng.choice(["", "error"]), rng.random() < 0.3
    command = [*window, "-n", *["-v"] * invert, pattern]
    expected = "".join(
        f"{number}:{text}\n" for number, (text, time) in enumerate(lines, 1)
        if time and (pattern in text) != invert
        and not (since and is_before(time, since)) and not (until and not is_before(time, until)))
    promise = f"--assume-sorted={SLACK}s"
    for options in (["-j1"], ["-j3"], ["-j2", promise]):
        assert run([*options, *command], rng.choice([64, 4096, 0])) == expected, (options, command)

    others = rng.choice([["-C2"], ["-B300"], ["-A300"], ["-cm40"], ["-b"],
                         ["--record-start=^\\w", "-C1"]])
    assert run([*others, promise, *command], 512) == run([*others, *command], 0), (others, command)


for seed in range(int(sys.argv[1])):
    print("seed", seed)
    check(random.Random(seed))
