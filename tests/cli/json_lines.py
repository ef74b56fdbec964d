"""Writes seeded random JSON lines, some damaged, and checks --parse=json against Python's json.

Usage: json_lines.py LINES, in an empty folder, with tagrep on the PATH.
"""

import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

KEYS = ["a", "b", "c", "é", 'q"', "long_" * 9]
CHARACTERS = 'ab 7"\\/\n\t\x01\x7f{}[],:éж€😀'
NUMBERS = ["0", "-0", "17", "1.50", "-2e3", "1E+400", "12345678901234567890123"]


class Number(str):
    """A number as it was written, which no string equals."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number) and str(self) == str(other)

    __hash__ = str.__hash__


def refuse(word: str) -> None:
    raise ValueError(word)


def read(line: str) -> Any:
    return json.loads(line, parse_int=Number, parse_float=Number, parse_constant=refuse)


def write_string(rng: random.Random, text: str) -> str:
    return json.dumps(text, ensure_ascii=rng.random() < 0.3)


def write_object(rng: random.Random, depth: int) -> str:
    blank = rng.choice(["", "", " ", "\t"])
    members = [write_string(rng, rng.choice(KEYS)) + ":" + blank + write_value(rng, depth + 1)
               for _ in range(rng.randrange(5))]
    return "{" + blank + ("," + blank).join(members) + "}"


def write_value(rng: random.Random, depth: int) -> str:
    kind = rng.randrange(6 if depth < 4 else 4)
    if kind < 2:
        return write_string(rng, "".join(rng.choices(CHARACTERS, k=rng.choice([0, 3, 50]))))
    if kind < 4:
        return rng.choice(NUMBERS + ["true", "false", "null"])
    if kind == 4:
        return write_object(rng, depth)
    return "[" + ", ".join(write_value(rng, depth + 1) for _ in range(rng.randrange(4))) + "]"


def write_line(rng: random.Random) -> str:
    line = write_object(rng, 0)
    at = rng.randrange(len(line))
    if rng.random() < 0.8 or "\\ud" in line:  # Python keeps half a surrogate pair
        return line
    return line[:at] + rng.choice(["", line[at + 1:], rng.choice('",:{]0\\') + line[at:]])


def look_up(value: Any, *path: str) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def elements(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def check(options: list[str], expected: list[Any]) -> None:
    result = subprocess.run(["tagrep", "--parse=json", *options, "log"], capture_output=True,
                            check=True)
    found = [read(line) for line in result.stdout.decode().split("\n")[:-1]]
    assert len(found) == len(expected), (options, len(found), len(expected))
    for ours, theirs in zip(found, expected):
        assert ours == theirs, (options, ours, theirs)


def main() -> None:
    rng = random.Random(8259)
    lines = [write_line(rng) for _ in range(int(sys.argv[1]))]
    lines += rng.choices(lines, k=len(lines))  # shapes that the scanner has learnt
    Path("log").write_text("".join(line + "\n" for line in lines), encoding="utf-8")
    objects = []
    for number, line in enumerate(lines, 1):
        try:
            objects.append((Number(number), read(line)))
        except ValueError:
            pass
    assert len(lines) / 2 < len(objects) < len(lines)

    check(["--json", "-n"], [{"_line": number, **value} for number, value in objects])
    check(["--json", "--fields=é,a.b,a,b.c.a"],
          [{name: look_up(value, *name.split(".")) for name in ["é", "a.b", "a", "b.c.a"]}
           for _, value in objects])
    lists = [elements(value.get("c")) for _, value in objects]
    check(["-p", "[${c:count},${c[-1]:json},[${c:json:join=,}]]"],
          [[Number(len(items)), items[-1] if items else None, items] for items in lists])


if __name__ == "__main__":
    main()
