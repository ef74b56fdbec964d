"""Runs seeded random mixes of options through tagrep and GNU grep, and shows where they differ.

The inputs and patterns keep clear of the differences that docs/migrating.md lists.
Usage: grep_mixes.py ROUNDS [SEED], in an empty folder, with both programs on the PATH.
"""

import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

WORDS = ["a", "b", "ab", "abc", "A", "Ab", "x", "a-b", "b_", "é", "É", "1", "", " ", "\t"]
PATTERNS = {
    "-F": ["a", "ab", "b", "x", "", "é", "a b", "abc", "zzz", "1\nx"],
    "-G": ["a", "^a", "b$", "a*", "^$", "a.", "[ab]\\+", "x\\|1", "", "zzz", "\\<b", "é"],
    "-E": ["a", "ab?", "a|ab|abc", "^a.*b$", "b*", "x+", "[[:upper:]]", "^", "zzz", "a{2}"],
}
FLAGS = [
    "-i", "-y", "--no-ignore-case", "-v", "-v", "-w", "-x", "-c", "-l", "-L", "-o", "-o", "-q",
    "-s", "-b", "-n", "-n", "-H", "-h", "-T", "-Z", "-z", "-a", "-I", "-U", "-u", "-nb", "-2",
    "-n1", "--line-buffered", "--label=in", "--no-group-separator", "--group-separator=##",
    "--group-separator=", "--color=always", "--colo=always", "--color=never", "--cou", "--inv",
    "--binary-files=text", "-dskip", "-Dskip", "--include=f1", "--exclude=f0", "--exclude=f[12]",
    "--exclude-from=globs", "--exclude-dir=d", "-r", "-R", "--directories=rec",
]
COUNTED = ["-m", "-A", "-B", "-C", "--max-count=", "--after=", "--context="]
COLORS = ["", "", "sl=1:cx=2", "rv:sl=1:cx=2:mc=4", "ne:mt=7", "ms=:sl=3", "fn=:ln=1:bn=2:se=",
          "mt=1:bad=x:fn=2", "=1:ms=4"]
OPERANDS = ["f0", "f0", "f1", "f2", "-", "d", "missing", "empty"]


def make_text(rng: random.Random, end: str) -> bytes:
    lines = [" ".join(rng.choices(WORDS, k=rng.randrange(4))) for _ in range(rng.randrange(25))]
    return (end.join(lines) + rng.choice([end, end, ""])).encode()


def make_arguments(rng: random.Random) -> list[str]:
    options = rng.choices(FLAGS, k=rng.randrange(6))
    options += [rng.choice(COUNTED) + str(rng.randrange(4)) for _ in range(rng.randrange(3))]
    syntax = rng.choice(list(PATTERNS))
    patterns = rng.choices(PATTERNS[syntax], k=rng.choice([0] + [1] * 12 + [2] * 4))
    options += [syntax] + (["--regexp=" + pattern for pattern in patterns] or ["-fempty"])
    operands = rng.choices(OPERANDS, k=rng.choice([0, 1, 1, 2, 3]))
    arguments = options + (operands or ["-"])  # under -r, grep's order in "." is not by name
    rng.shuffle(arguments)
    return arguments


def outcome(program: str, arguments: list[str], settings: dict[str, str]) -> tuple[object, ...]:
    """The status, the output, how many messages there were, and where standard input was left."""
    with open("input", "rb") as stdin:
        done = subprocess.run([program, *arguments], stdin=stdin, capture_output=True,
                              env={**os.environ, **settings}, timeout=60, check=False)
        stops_anywhere = {"-q", "-l", "-L"} & set(arguments)
        position = None if stops_anywhere else stdin.tell()
    return done.returncode, done.stdout, done.stderr.count(b"\n"), position


def agree(rng: random.Random) -> bool:
    arguments = make_arguments(rng)
    for name in "f0", "f1", "f2", "d/f1", "input":
        Path(name).write_bytes(make_text(rng, "\0" if "-z" in arguments else "\n"))
    if {"-q", "-l", "-L"} & set(arguments) and arguments.count("-") > 1:
        return True
    settings = {
        "GREP_COLORS": rng.choice(COLORS),
        "TAGREP_BLOCK_SIZE": rng.choice(["0", "1", "7", "30"]),
    }
    ours = [f"-j{rng.randrange(1, 5)}", *arguments]
    expected, got = outcome("grep", arguments, settings), outcome("tagrep", ours, settings)
    if got != expected:
        print(f"{settings} tagrep {shlex.join(ours)} < input\ngrep:   {expected}\ntagrep: {got}")
    return got == expected


def main() -> int:
    rng = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    Path("d").mkdir(exist_ok=True)
    Path("empty").write_text("")
    Path("globs").write_text("*2 \n\nnothing\n")
    return 0 if all(agree(rng) for _ in range(int(sys.argv[1]))) else 1


if __name__ == "__main__":
    sys.exit(main())
