"""Sends seeded random bytes through a format, and reads them back with a real parser.

Usage: round_trip.py FORMAT ROWS, in an empty folder, with tagrep on the PATH.
"""

import codecs
import csv
import io
import json
import random
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

# Under -z a row may hold any byte but NUL. The file's name is as hostile as the fields.
PATTERN = "(?s)^(?<a>[^|]*)\\|(?<b>.*)"
NAME = b"=f\"'\t,\n\\\xe9.log"
TRICKY = [b'"', b"'", b",", b"\\", b"\n", b"\r", b"\t", b"=", b"+", b"-", b"@", b"$(id)", b"`",
          b"\x1b", b"\x7f", "é€😀".encode(), b"\xed\xa0\x80", b"\xc0\xaf", b"\xf0\x9f", b"\x81"]
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def read_stray(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start:error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


def make_field(rng: random.Random) -> bytes:
    if rng.random() < 0.3:
        return "".join(rng.choices("0001239+-.e", k=rng.randrange(7))).encode()
    kinds = [lambda: rng.choice(TRICKY), lambda: rng.randbytes(2), lambda: b"x" * rng.randrange(40)]
    field = b"".join(rng.choice(kinds)() for _ in range(rng.randrange(6)))
    return field.translate(None, b"\0|")


def tagrep(*options: str) -> bytes:
    return subprocess.run(["tagrep", "-zU", *options, PATTERN, NAME], capture_output=True,
                          check=True).stdout


def as_text(field: bytes) -> str:
    return field.decode("utf-8", "stray")


def check_json(rows: list[list[bytes]]) -> None:
    output = tagrep("--json", "-H", "--number=b").decode()
    for line, (a, b) in zip(output.split("\n")[:-1], rows, strict=True):
        text = as_text(b)
        expected = {"_file": as_text(NAME), "a": as_text(a),
                    "b": Decimal(text) if NUMBER.fullmatch(text) else text}
        assert json.loads(line, parse_float=Decimal) == expected, (line, expected)


def check_tree(rows: list[list[bytes]]) -> None:
    for line, row in zip(tagrep("--tree").decode().split("\n")[:-1], rows, strict=True):
        for node, field in zip(json.loads(line)["children"], row, strict=True):
            assert node["text"] == as_text(field), line
            assert b"|".join(row)[node["start"]:node["end"]] == field, line


def check_jq(rows: list[list[bytes]]) -> None:
    output = subprocess.run(["jq", "-j", '.a, "|", .b, "|"'], input=tagrep("--json"),
                            capture_output=True, check=True).stdout
    assert output.decode().split("|")[:-1] == [as_text(field) for row in rows for field in row]


def guarded(cell: str) -> str:
    risky = cell.startswith(tuple("=+-@\t\r")) and cell != "-" and not NUMBER.fullmatch(cell)
    return "'" + cell if risky else cell


def check_csv(rows: list[list[bytes]]) -> None:
    cells = [[field.decode("latin-1") for field in [NAME, *row]] for row in rows]
    for options, change in ((["--raw-cells"], str), ([], guarded)):
        text = tagrep("--csv", "-H", *options).decode("latin-1")
        expected = [["_file", "a", "b"]] + [[change(cell) for cell in row] for row in cells]
        assert list(csv.reader(io.StringIO(text, newline=""), strict=True)) == expected


def check_tsv(rows: list[list[bytes]]) -> None:
    lines = tagrep("--tsv", "-H", "--no-header").splitlines()
    cells = [[cell.decode("unicode_escape").encode("latin-1") for cell in line.split(b"\t")]
             for line in lines]
    assert cells == [[NAME, *row] for row in rows]


def check_shell(rows: list[list[bytes]]) -> None:
    script = tagrep("-p", "printf '%s|' ${.file:shell} ${a:shell} ${b:shell}").replace(b"\0", b"\n")
    output = subprocess.run(["sh"], input=script, capture_output=True, check=True).stdout
    assert output.split(b"|")[:-1] == [field for row in rows for field in [NAME, *row]]


def check_where(rows: list[list[bytes]]) -> None:
    numbers = [(b, Decimal(b.decode())) for _, b in rows if NUMBER.fullmatch(as_text(b))]
    for bound, value in numbers[:12]:
        output = tagrep("-p", "$b", "--where", "b <= " + bound.decode())
        assert output.split(b"\0")[:-1] == [b for b, number in numbers if number <= value], bound


def main() -> None:
    rng = random.Random(1)
    rows = [[make_field(rng), make_field(rng)] for _ in range(int(sys.argv[2]))]
    codecs.register_error("stray", read_stray)
    Path(NAME.decode("utf-8", "surrogateescape")).write_bytes(
        b"".join(b"|".join(row) + b"\0" for row in rows))
    checks = [check_json, check_tree, check_jq, check_csv, check_tsv, check_shell, check_where]
    {check.__name__: check for check in checks}["check_" + sys.argv[1]](rows)


if __name__ == "__main__":
    main()
