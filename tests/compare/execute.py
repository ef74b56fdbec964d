"""Runs a case with one build, and returns all that a user could see of the result."""

import fcntl
import os
import re
import shutil
import subprocess
import threading
from collections import namedtuple

from values import MODIFIED

TIMEOUT = 60

# `files` maps the name of each file that was changed, made or removed to its bytes, or to None.
Outcome = namedtuple("Outcome", "status stdout stderr files")

# The other keys of --stats and --explain describe the engine or the clock, and may change.
STATS_KEPT = re.compile(rb"(bytes|lines|matches|matches of pattern \d+): \d+\n")
STATS_LINE = re.compile(rb"(?!tagrep: )[a-z][a-z0-9 -]*: .*\n")
EXPLAIN_KEPT = re.compile(rb"^(?:policy|groups): .*\n", re.M)


def write_files(case, folder):
    shutil.rmtree(folder, ignore_errors=True)
    for name, data in case.files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        os.utime(path, (MODIFIED, MODIFIED))


def changed_files(case, folder):
    changes = dict.fromkeys(case.files)
    for parent, _, names in os.walk(folder):
        for name in names:
            path = os.path.join(parent, name)
            name = path[len(str(folder)) + 1:]
            if name in changes and os.stat(path).st_mtime == MODIFIED:
                del changes[name]
            else:
                changes[name] = (folder / name).read_bytes()
    return changes


def feed(descriptor, data):
    try:
        with open(descriptor, "wb") as pipe:
            pipe.write(data)
    except BrokenPipeError:
        pass  # Options such as -m and -q stop reading.


def open_stdin(case, folder):
    """Opens standard input. A pipe is filled first if it can be, so that its reads never vary."""
    if not case.piped:
        return os.open(folder / case.stdin if case.stdin else os.devnull, os.O_RDONLY)
    data = case.files[case.stdin]
    reader, writer = os.pipe()
    try:
        fits = fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, len(data)) >= len(data)
    except (AttributeError, OSError):
        fits = False
    if fits:
        feed(writer, data)
    else:
        threading.Thread(target=feed, args=(writer, data), daemon=True).start()
    return reader


def without_varying_stats(stderr):
    start = re.search(rb"^bytes: \d+$", stderr, re.M)
    if not start:
        return stderr
    lines = stderr[start.start():].splitlines(keepends=True)
    return stderr[:start.start()] + b"".join(
        line for line in lines if STATS_KEPT.match(line) or not STATS_LINE.match(line))


def execute(program, case, folder, with_stderr):
    write_files(case, folder)
    stdin = open_stdin(case, folder)
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C", **case.environment}
    environment |= {name: value for name, value in os.environ.items() if "SAN_OPTIONS" in name}
    try:
        done = subprocess.run(["tagrep", *case.arguments], executable=program, cwd=folder,
                              env=environment, stdin=stdin, capture_output=True, timeout=TIMEOUT)
    except subprocess.TimeoutExpired:
        return Outcome("timeout", b"", b"", {})
    finally:
        os.close(stdin)
    stdout, stderr = done.stdout, done.stderr if with_stderr else b""
    if case.has("--explain"):
        stdout = b"".join(EXPLAIN_KEPT.findall(stdout))
    if case.has("--stats"):
        stderr = without_varying_stats(stderr)
    return Outcome(done.returncode, stdout, stderr, changed_files(case, folder))
