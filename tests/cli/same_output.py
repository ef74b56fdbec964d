"""Checks that no result depends on the block size, the threads, or how the input arrives.

Each round makes a log in a random mix of forms, picks a job, and compares a plain run with runs on
tiny blocks and several threads, from a file and from a pipe that delivers a few bytes at a time.
Usage: same_output.py ROUNDS [SEED], in an empty folder, with tagrep on the PATH.
"""

import gzip
import os
import random
import shlex
import subprocess
import sys
import threading
from pathlib import Path

PIECES = ["10:01 ", "ERROR ", "info ", "k=1 ", "id=42 ", "é=ü ", "\x1b[31m", "\x1b[0m", "  at x",
          "\0", "\udce9", "long" * 20]
JOBS = [
    ["ERROR"], ["-nb", "ERROR"], ["-vn", "k="], ["-c", "1"], ["-vc", "1"], ["-l", "é"],
    ["--count-matches", r"\d"], ["-onb", r"\w+=\w+"], ["-n", "-C2", "id"], ["-B3", "-v", "o"],
    ["-m3", "-A2", "-n", "k"], ["-m4", "-v", "-c", "k"], ["--color=always", "-B1", r"(\w)=(\w)"],
    ["-p", "${.line}:${.offset}:$2", r"(\w+)=(\w+)"], ["-m2", "-nb", "-p", "$0", r"\d+"],
    ["--json", "-nb", r"(?<key>\S+)=(?<value>\S+)"], ["--csv", "--where=2>1", r"(\w+)=(\d+)"],
    ["--tally", r"\w+"], ["--tally", "-m5", r"\w+$"], ["--strict", "-p", "$1", r"^(\d+):"],
    ["-W", "<$0>", r"\d+|$"], ["-W", "x", "--first", "-m3", r"\d"], ["-nW", "", " "],
    ["--matching", "-W", "$1", "(ERROR) "], ["--and=k", "--not=info", "-n", r"\d"],
]
EXTRAS: list[list[str]] = [[], [], ["-a"], ["-z"], ["-U"], ["--strip-ansi"],
                           [r"--record-start=^\d\d:"]]


def make_log(rng: random.Random, may_gzip: bool) -> bytes:
    ends = rng.choice([["\n"], ["\r\n"], ["\n", "\r\n"], ["\r"]])
    lines = ["".join(rng.choices(PIECES, k=rng.randrange(5))) + rng.choice(ends)
             for _ in range(rng.randrange(60))]
    text = "10:00 start" + ends[0] + "".join(lines) + rng.choice(["", "k=9"])
    encoding = rng.choice(["utf-8", "utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
    data = text.encode(encoding, "surrogateescape" if "8" in encoding else "replace")
    if may_gzip and rng.random() < 0.25:
        cut = rng.randrange(len(data))
        return gzip.compress(data[:cut], mtime=0) + gzip.compress(data[cut:], mtime=0)
    return data


def trickle(descriptor: int, data: bytes, seed: float) -> None:
    rng = random.Random(seed)
    try:
        while data:
            data = data[os.write(descriptor, data[:rng.randrange(1, 9)]):]
            os.sched_yield()
    except BrokenPipeError:
        pass  # -m and -l stop reading
    finally:
        os.close(descriptor)


def outcome(arguments: list[str], block_size: int, stdin: int) -> tuple[object, ...]:
    with subprocess.Popen(["tagrep", *arguments], stdin=stdin, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE,
                          env={**os.environ, "TAGREP_BLOCK_SIZE": str(block_size)}) as process:
        os.close(stdin)
        output, messages = process.communicate(timeout=60)
    return process.returncode, output, sorted(messages.splitlines())


def from_file(arguments: list[str], block_size: int) -> tuple[object, ...]:
    return outcome(arguments, block_size, os.open("log", os.O_RDONLY))


def from_pipe(arguments: list[str], block_size: int, seed: float) -> tuple[object, ...]:
    reading, writing = os.pipe()
    writer = threading.Thread(target=trickle, args=(writing, Path("log").read_bytes(), seed))
    writer.start()
    result = outcome(arguments, block_size, reading)
    writer.join()
    return result


def is_steady(rng: random.Random, may_gzip: bool) -> bool:
    Path("log").write_bytes(make_log(rng, may_gzip))
    job = rng.choice(JOBS) + rng.choice(EXTRAS) + rng.choice([["-"], ["log", "-", "log"]])
    expected = from_file(["-j1", *job], 0)
    for way in "file", "file", "pipe":
        arguments = [f"-j{rng.randrange(1, 6)}", *job]
        size = rng.choice([1, 2, 3, 5, 16, 64, 300])
        got = (from_file(arguments, size) if way == "file"
               else from_pipe(arguments, size, rng.random()))
        if got != expected:
            print(f"tagrep {shlex.join(arguments)}, from a {way} in blocks of {size}\n"
                  f"input:    {Path('log').read_bytes()!r}\nexpected: {expected}\ngot:      {got}")
            return False
    return True


def main() -> int:
    rng = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    may_gzip = b"gzip" in subprocess.check_output(["tagrep", "--version"])
    return 0 if all(is_steady(rng, may_gzip) for _ in range(int(sys.argv[1]))) else 1


if __name__ == "__main__":
    sys.exit(main())
