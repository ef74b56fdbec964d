"""Runs seeded random scripts through tagrep --sed and GNU sed, and shows where they differ.

GNU sed is no judge of submatches, so every group here can match in one way only, nor of empty
matches in UTF-8, so those come only with ASCII text. Jumps go forward or consume input.
Usage: sed_scripts.py ROUNDS [SEED], in an empty folder, with both programs on the PATH.
"""

import os
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

ASCII_WORDS = ["a", "b", "ab", "abc", "A", "Ab", "x", "a.b", "1", "22", "", " ", "\t", "/", "\r"]
OTHER_WORDS = ["é", "É", "€a"]
SOLID = ["a", "b", "ab", "^a", "b$", ".", "[ab]", "[^a ]", "x|1", "a+", "[0-9]{2}", "\\n", "a\\.b",
         "\\/", "[/]", "\\t", "\\x41", "\\w+", "\\<a", "b\\>", "^.", ".$", "zzz", "a.b", "\\s"]
HOLLOW = ["^", "$", "^$", "a*", "x?", ".*", " *$", "[0-9]*"]
GROUPED = ["(a)(b)", "([0-9])([0-9]?)", "(\\w)(.)", "(a)|(b)", "(x?)(a)", "(.)(\\1)", "^(.)(.*)"]
PIECES = ["X", "", "&", "yz", "\\n", "\\&", "\\/", "\\t", "\\U&", "\\Lq&Q\\E", "\\u&", "\\l", "\\u",
          "\\U", "\\E", "\\\\", "\\x26", "\\\n", "\\0", "é"]
TEXTS = [" one", "\\\n  two", "\\  three", " a\\tb\\\nc", "\\\nx;}", " \\\\"]
MAPS = ["y/ab/ba/", "y/a\\n\\//1 |/", "y/éa/eà/", "y,x\\,,\\t\\\\,", "y/abc/ABC/", "y/aab/€xÉ/"]
LOCAL = list("pPdlzF") + ["l 4"]
CARRYING = list("nnNNgGhhhHx=qQ") + ["$!N", "q5", "Q7", "$!{N;P;D}", "w out", "W out", "r side",
                                     "w /dev/stdout", "R side", "R missing", "r missing"]
NUMBERED = ["1", "2", "3", "5", "$", "$", "0~2", "1~3", "2~0"]


class Writer:
    """Makes a script. Half of them carry nothing from line to line, and so run in parallel."""

    def __init__(self, rng: random.Random, extended: bool, ascii_only: bool) -> None:
        self.rng, self.extended, self.ascii_only = rng, extended, ascii_only
        self.local = rng.random() < 0.5
        self.labels = 0
        self.has_regex = False

    def regex(self, choices: list[str]) -> str:
        self.has_regex = True
        chosen = self.rng.choice(choices)
        return chosen if self.extended else re.sub(r"[(){}|+?]", r"\\\g<0>", chosen)

    def any_regex(self) -> str:
        if self.has_regex and self.rng.random() < 0.1:
            return ""
        return self.regex(SOLID + (HOLLOW if self.ascii_only else ["é", "[é€]"]))

    def flags(self, regex: str) -> str:
        return self.rng.choice(["", "", "", "", "I", "M"]) if regex else ""

    def address(self) -> str:
        if not self.local and self.rng.random() < 0.6:
            return self.rng.choice(NUMBERED)
        regex = self.any_regex()
        return self.rng.choice(["/%s/", "/%s/", "\\%%%s%%"]) % regex + self.flags(regex)

    def addresses(self, most: int) -> str:
        count = self.rng.randint(0, 1 if self.local else most)
        if count == 0:
            return ""
        first = self.address()
        if count == 2:
            relative = self.rng.random() < 0.4
            last = self.rng.choice(["+1", "+0", "~2", "~3"]) if relative else self.address()
            from_zero = last[0] == "/" and first[0].isdigit() and self.rng.random() < 0.5
            first = ("0" if from_zero else first) + "," + last
        return first + self.rng.choice(["", "", "", "!", " ! "])

    def substitution(self, flags: list[str]) -> str:
        grouped = self.rng.random() < 0.4
        regex = self.regex(GROUPED) if grouped else self.any_regex()
        pieces = PIECES + (["\\1", "\\2", "\\u\\1\\2"] * 4 if grouped else [])
        if self.ascii_only:
            pieces.remove("é")
        right = "".join(self.rng.choices(pieces, k=self.rng.randrange(4)))
        return f"s/{regex}/{right}/{self.flags(regex)}{self.rng.choice(flags)}"

    def command(self, depth: int) -> str:
        kind = self.rng.randrange(10)
        if kind < 3:
            flags = ["", "g", "g", "2", "2g", "p", "gp"] + ([] if self.local else ["w out"])
            return self.addresses(2) + self.substitution(flags)
        if kind == 3 and depth < 2:
            return self.addresses(2) + "{" + self.commands(depth + 1) + "\n}"
        if kind == 4:
            self.labels += 1
            label = f"l{self.labels}"
            jump = self.addresses(2) + self.rng.choice("btT") + self.rng.choice([" " + label, ""])
            return f"{jump}\n{self.command(depth + 1)}\n:{label}"
        if kind == 5:
            maps = [m for m in MAPS if m.isascii() or not self.ascii_only]
            texts = [name + text for name in "aic" for text in TEXTS]
            return self.addresses(2) + self.rng.choice(self.rng.choice([maps, texts]))
        simple = self.rng.choice(LOCAL + ([] if self.local else CARRYING))
        return self.addresses({"q": 1, "Q": 1, "$": 0}.get(simple[0], 2)) + simple

    def commands(self, depth: int) -> str:
        return "\n".join(self.command(depth) for _ in range(self.rng.randint(1, 4)))

    def script(self) -> str:
        if self.rng.random() < 0.15:
            return ";".join(self.substitution(["", "g"]) for _ in range(self.rng.randint(1, 3)))
        return self.commands(0)


def make_text(rng: random.Random, words: list[str], end: str) -> bytes:
    lines = ["".join(rng.choices(words, k=rng.randrange(5))) for _ in range(rng.randrange(9))]
    return (end.join(lines) + rng.choice([end, end, ""])).encode()


def run(command: list[str], files: dict[str, bytes], environment: dict[str, str]) -> object:
    Path("out").unlink(missing_ok=True)
    for name, contents in files.items():
        Path(name).write_bytes(contents)
    done = subprocess.run(command, input=files["f0"], capture_output=True, timeout=60,
                          env={**os.environ, **environment})
    left = {name: Path(name).read_bytes() for name in [*files, "out"] if Path(name).exists()}
    return done.returncode, done.stdout, done.stderr != b"", left


def differs(rng: random.Random) -> bool:
    options = [o for o in ["-n", "-E", "-E", "-s", "-z", "-u", "-i", "-l5"] if rng.random() < 0.2]
    ascii_only = rng.random() < 0.7
    words = ASCII_WORDS + ([] if ascii_only else OTHER_WORDS)
    end = "\0" if "-z" in options else "\n"
    words += ["\n"] if "-z" in options else []
    files = {name: make_text(rng, words, end) for name in ["f0", "f1", "side"]}
    script = Writer(rng, "-E" in options, ascii_only).script()
    operands = rng.choice([["f0"], ["f0"], ["f0", "f1"], ["f1", "missing", "f0"], ["-", "f1"]])
    arguments = options + [script] + operands
    environment = {"LC_ALL": "C.UTF-8", "TAGREP_BLOCK_SIZE": rng.choice(["0", "0", "3", "16"])}

    expected = run(["sed", *arguments], files, environment)
    got = run(["tagrep", "--sed", f"-j{rng.randint(1, 3)}", *arguments], files, environment)
    if got != expected:
        print(f"sed {shlex.join(arguments)}\n  {environment} {files}")
        print(f"  expected {expected}\n  got      {got}")
    return got != expected


def main() -> int:
    rounds, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    failures = 0
    for seed in range(first, first + rounds):
        failures += differs(random.Random(seed))
        if failures == 10:
            break
    return failures


if __name__ == "__main__":
    sys.exit(main())
