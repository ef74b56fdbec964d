#!/usr/bin/env python3
"""Make each call of some jobs go wrong in turn: sweep.py PROGRAM memory|io|edit|kill|meanwhile.

PROGRAM is tagrep linked with inject.c. A clean run of a job tells which calls it makes and what it
should give. Every other run must give the same, or else a message and a status that tells of an
error. It works in the current folder, and BUILD names the one that has config.h.

Where a job makes many calls of one kind, an even spread of them is tried; TEST_ROUNDS widens it.
"""

import gzip
import lzma
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from collections import Counter
from errno import EAGAIN, EINTR, EIO, EMFILE, ENOMEM, ENOSPC, EXDEV
from pathlib import Path
from typing import NamedTuple

PROGRAM = sys.argv[1]
SPREAD = max(2, round(5 * float(os.environ.get("TEST_ROUNDS", "1"))))
SHORT = 0
KEEPS_XATTRS = "#define HAVE_SYS_XATTR_H" in Path(os.environ["BUILD"], "config.h").read_text()

ALLOCATIONS = "malloc calloc realloc reallocarray aligned_alloc strdup strndup iconv_open".split()
EFFECTS = {
    "read": [SHORT, EINTR, EIO],
    "pread": [SHORT, EINTR, EIO],
    "write": [SHORT, EINTR, ENOSPC],
    "poll": [EINTR, ENOMEM],
    "openat": [EINTR, EMFILE],
    "fsync": [EINTR, EIO],
    "linkat": [EXDEV],
    "pthread_create": [EAGAIN],
}
HARMLESS = {(call, effect) for call in ("read", "pread", "write") for effect in (SHORT, EINTR)}

LOG = b"".join(b"10.0.0.%d GET /p%d %d\n" % (i % 7, i, 200 + i % 3) for i in range(12))
LARGE = LOG + b"a line that is only here to fill several blocks\n" * 7000 + LOG
FILES = {
    "log": LOG,
    "large": LARGE,
    "wide": LOG.decode().encode("utf-16"),
    "log.gz": gzip.compress(LARGE, 1),
    "log.xz": lzma.compress(LOG, preset=0),
    "words": b"GET\np1\np22\n",
    "script": b"/p1/{h;d}\n$G\ny/p/q/\n",
    "tree/a": LOG,
    "tree/b/c": LOG,
}

FIELDS = r"'^(?<ip>\S+) GET (?<path>\S+) (?<status>\d+)$'"
IO_JOBS = [
    "-j2 -n -C1 p1 large log",
    "-j2 -c GET",
    "-j2 -r p1 tree",
    f"-j2 --json {FIELDS} large",
    "-j2 -W PUT GET large",
    "-j2 --tally 'p\\d' large",
    "-j2 GET log.gz log.xz wide",
    "--diff -W PUT GET log",
    "-iwF -f words log",
    "--sed -f script log",
    "--sed s/GET/PUT/ large",
]
MEMORY_JOBS = IO_JOBS + [
    f"--csv --where 'status>200' --where 'path~1' {FIELDS} log",
    "-k --json '%{IPV4:ip} %{WORD:verb}' log",
    r"-p '${1:join=,:upper}' '(?:(\d+)\.)+' log",
    r"--tree '((\d+)\.)+' log",
    r"-E -p '$2' '(1|10)(\.|0\.)(.*)' log",
    r"-o '(?<=T )/\w+(?=.*1$)|(\d)\.\1' log",
    "--strict -p '$0' '.* 200' --record-start=^10 --strip-ansi --not p3 log",
    "--explain '(a|b)+c'",
    *(f"--engine={engine} -p '$1 $3' {FIELDS} log"
      for engine in ("tdfa", "tdfa0", "stadfa", "multipass", "nfa", "backtrack")),
]

# The job, what the file `f` holds, the name of a backup that exists, and the job's environment.
EDITS = [
    ("-j1 --in-place -W PUT GET f", LOG, None, {}),
    ("-j2 --in-place=.old -W PUT GET f", LARGE, "f.old", {}),
    ("-j1 --in-place=.old -W PUT GET link", FILES["wide"], None, {"FAULT_NO_TMPFILE": "1"}),
    ("--sed -i.old --follow-symlinks s/GET/PUT/ link", LOG, "f.old", {}),
]
EARLIER = b"an earlier backup\n"


class Result(NamedTuple):
    status: int
    output: bytes
    errors: bytes


def expect(condition, problem, *context):
    if not condition:
        sys.exit(f"{problem}: {str(context)[:2000]}")


def run(job, folder=".", **variables):
    done = subprocess.run(
        [PROGRAM, *shlex.split(job)], cwd=folder, env={**os.environ, **variables},
        input=LARGE if job.endswith("GET") else b"", capture_output=True, timeout=120)
    return Result(done.returncode, done.stdout, done.stderr)


def trace(job, folder=".", **variables):
    """The result of a clean run, and how often it makes each call."""
    path = Path("trace").absolute()
    path.write_text("")
    result = run(job, folder, FAULT_TRACE=str(path), **variables)
    calls = Counter(path.read_text().split())
    expect(result.status in (0, 2) and calls, "the clean run failed", job, result)
    return result, calls


def turns(count, most):
    if count <= most:
        return range(1, count + 1)
    return [1 + i * (count - 1) // (most - 1) for i in range(most)]


def is_reported(job, result):
    statuses = (1, 2, 4) if job.startswith("--sed") else (2,)
    return result.status in statuses and re.search(rb"^(tagrep|sed): .", result.errors, re.M)


def sweep_jobs(jobs, memory):
    for name, contents in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(contents)
    for job in jobs:
        clean, calls = trace(job)
        for call in (call for call in calls if (call in ALLOCATIONS) == memory):
            for effect in [ENOMEM] if memory else EFFECTS.get(call, [EIO]):
                for turn in turns(calls[call], SPREAD):
                    fault = f"{call} {turn} {effect}"
                    result = run(job, FAULT=fault)
                    excused = (call, effect) not in HARMLESS and is_reported(job, result)
                    expect(result == clean or excused, "a wrong answer", job, fault,
                           result.status, result.errors, result.output)


def lay_out(contents, earlier_backup=None):
    shutil.rmtree("edit", ignore_errors=True)
    os.mkdir("edit")
    Path("edit/f").write_bytes(contents)
    os.symlink("f", "edit/link")
    if earlier_backup:
        Path("edit", earlier_backup).write_bytes(EARLIER)
    os.chmod("edit/f", 0o640)
    try:
        if KEEPS_XATTRS:
            os.setxattr("edit/f", "user.note", b"kept")
        os.chown("edit/f", 12345, 12345)
    except (OSError, AttributeError):
        pass  # then the edit has fewer calls to make


def look(path):
    status = path.stat()
    notes = os.listxattr(path) if hasattr(os, "listxattr") else []
    return path.read_bytes(), status.st_mode, status.st_uid, status.st_gid, sorted(notes)


def check_edit(job, fault, result, old, new, earlier):
    call, _, effect = fault.split()
    now = look(Path("edit/f"))
    backups = [look(path) for path in Path("edit").glob("*.old")]
    leftovers = list(Path("edit").glob(".*"))
    context = job, fault, result

    expect(now in (old, new), "the file is neither old nor new", *context)
    if now == new:
        expect(backups == ([old] if ".old" in job else []), "the backup is wrong", *context)
    elif int(effect) == -signal.SIGKILL:
        kept = [look(path) for path in leftovers] + backups
        expect(backups in ([old], earlier), "the backup is wrong", *context)
        expect(all(backup in kept for backup in earlier), "the earlier backup is lost", *context)
    else:
        expect(backups == earlier, "a failed edit has changed the backup", *context)
    if int(effect) < 0:
        expect(result.status in (int(effect), 0), "the signal was lost", *context)
    elif result.status != 0 or now != new:
        excused = (call, int(effect)) not in HARMLESS and is_reported(job, result)
        expect(excused, "no message", *context)
    if int(effect) == -signal.SIGKILL or call == "unlinkat":
        for path in leftovers:
            expect(path.stat().st_mode & ~old[1] == 0 or look(path) in earlier,
                   "a temporary file is exposed", *context)
    else:
        expect(not leftovers, "a temporary file is left", *context)


def sweep_edits(effects_of):
    for job, contents, backup, variables in EDITS:
        lay_out(contents, backup)
        earlier = [look(path) for path in Path("edit").glob("*.old")]
        old = look(Path("edit/f"))
        _, calls = trace(job, "edit", **variables)
        new = look(Path("edit/f"))
        expect(new[0] != old[0] and new[1:] == old[1:], "the clean edit is wrong", job)
        for call, count in calls.items():
            for turn in turns(count, SPREAD) if call in ALLOCATIONS else range(1, count + 1):
                for effect in effects_of(call):
                    fault = f"{call} {turn} {effect}"
                    lay_out(contents, backup)
                    result = run(job, "edit", FAULT=fault, **variables)
                    check_edit(job, fault, result, old, new, earlier)


def append_line():
    with open("edit/f", "ab") as file:
        file.write(b"a new line\n")


def rotate():
    os.rename("edit/f", "edit/f.1")
    Path("edit/f").write_bytes(LOG)


def change_meanwhile():
    """Stops an edit when its new contents are complete, and changes the file."""
    for change in (append_line, rotate, lambda: os.chmod("edit/f", 0o600)):
        lay_out(LOG)
        with subprocess.Popen([PROGRAM, *shlex.split(EDITS[0][0])], cwd="edit",
                              env={**os.environ, "FAULT": f"fsync 1 {-signal.SIGSTOP}"},
                              stderr=subprocess.PIPE) as edit:
            os.waitpid(edit.pid, os.WUNTRACED)
            change()
            changed = look(Path("edit/f"))
            edit.send_signal(signal.SIGCONT)
            errors = edit.communicate(timeout=120)[1]
        expect(edit.returncode == 2 and b"changed" in errors, "no message", change, errors)
        expect(look(Path("edit/f")) == changed, "the change is lost", change)


SWEEPS = {
    "memory": lambda: sweep_jobs(MEMORY_JOBS, memory=True),
    "io": lambda: sweep_jobs(IO_JOBS, memory=False),
    "edit": lambda: sweep_edits(
        lambda call: [ENOMEM] if call in ALLOCATIONS else EFFECTS.get(call, [EIO])),
    "kill": lambda: sweep_edits(
        lambda call: [] if call in ALLOCATIONS else [-signal.SIGKILL, -signal.SIGTERM]),
    "meanwhile": change_meanwhile,
}

SWEEPS[sys.argv[2]]()
