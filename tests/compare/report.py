"""Describes a difference between two outcomes, with commands that show it again."""

import difflib
import itertools
import os
import shlex

from execute import write_files

DIFF_LINES = 12
LINE_WIDTH = 200


def command_line(case, program="tagrep"):
    words = [f"{name}={shlex.quote(value)}" for name, value in case.environment.items()]
    line = " ".join(words + [shlex.join([program, *case.arguments])])
    if case.piped:
        return f"cat {case.stdin} | {line}"
    return f"{line} <{case.stdin}" if case.stdin else line


def short_diff(title, old, new):
    """Shows the first lines that differ, with their unprintable bytes escaped."""
    if old == new:
        return []
    if old is None or new is None:
        return [f"{title}: only the {'old' if new is None else 'new'} build wrote it"]
    sides = [data.splitlines(keepends=True) for data in (old, new)]
    same = len(os.path.commonprefix(sides))
    column = len(os.path.commonprefix([b"".join(side[same:same + 1]) for side in sides]))
    skip = max(0, column - LINE_WIDTH // 2)
    shown = [[repr(line[skip:skip + LINE_WIDTH])[2:-1] for line in side[same:same + 50]]
             for side in sides]
    diff = difflib.unified_diff(*shown, n=0, lineterm="")
    return [f"{title} differs from line {same + 1}, column {column + 1}:",
            *("  " + line for line in itertools.islice(diff, 3, 3 + DIFF_LINES))]


def describe(seed, case, programs, old, new, folder):
    """Keeps the inputs in the folder. The commands work on a copy, since they may edit files."""
    write_files(case, folder / "inputs")
    lines = [f"FAILED: --seed {seed} --rounds 1"]
    for program in programs:
        lines.append(f"  (cd {shlex.quote(str(folder))} && rm -rf copy && cp -pR inputs copy && "
                     f"cd copy && {command_line(case, program)})")
    if old.status != new.status or new.status not in range(5):
        lines.append(f"status: {old.status} before, {new.status} now")
    lines += short_diff("stdout", old.stdout, new.stdout)
    lines += short_diff("stderr", old.stderr, new.stderr)
    for name in sorted(old.files.keys() | new.files.keys()):
        lines += short_diff(f"file {name}", old.files.get(name), new.files.get(name))
    return "\n".join(lines) + "\n"
