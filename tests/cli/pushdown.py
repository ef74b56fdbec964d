"""Checks that skipping lines before they are parsed changes no output, message or exit status.

Each round makes a log that is longer than the part which is always parsed, with odd spellings and
damaged lines after that, and draws a command. A run that parses every line is compared with one
that takes each requirement in turn on small blocks, and with one that chooses for itself.
Usage: pushdown.py ROUNDS [SEED], in an empty folder, with tagrep on the PATH.
"""

import json
import os
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

WITHOUT_PREFILTER, WITHOUT_WARM_UP = 1 << 5, 1 << 8
ALWAYS_CHECKED = 64 << 10
WORDS = ["/a", "/a/b", "/A", "x/a", "café", "caf\udce9", "ERROR", "error", "a.b", "", "-",
         "10.1.2.3", "10.001.2.3:80", "::ffff:a01:203", "::FFFF:10.1.2.3", "10.1.2.30", "K", "K"]
NUMBERS = ["404", "404.0", "4.04e2", "40400E-2", "500", "5e2", "200", "200", "7"]
NOT_NUMBERS = ["-", "n/a", "1,200", "0404", "404, 200", "3s", "4o4"]
STAMPS = ["2025-03-01 12:00:00"] * 6 + ["2025-03-02 08:00:00", "2025-13-45 12:00:00",
                                        "2025-03-01 12:00:00 CST"]
TEXT_TESTS = ["=/a", "=ERROR", '="/a"', "=café", "=caf\udce9", "=10.1.2.3", "=a.b", "=", "!=/a",
              " in /a,ERROR", ' in "",/a', " in /a,10.1.2.3", " not in /a", "~^/a$", "~(?i)error",
              r"~\ba/b", "~(?i)k$", "~^(/A|x)", "~caf.$", "~(?<!x)/a", "~z*", "!~/a", r"~R\s+at",
              r"~(r)\1", "~ERROR.", ">error", ">1s", ">2025-03-01"]
NUMBER_TESTS = ["=404", "=404", "=500", "=0404", ">=400", "!=200", " in 404,500", "<1K", ">1s",
                " in 5xx", " not in 200", "<404.5", " in -,500"]
PATTERNS = ["ERROR", "(?i)error", r"R\s+at", r"^\S+ \S+ /a", "a$", r"(?s)/a.*save", r"\bat\b",
            "caf[éè]|K+", r"[^x]at", r"(save|/A)\n?", r"(?m)^ +at", "/a.*404"]
OUTPUTS: list[list[str]] = [
    [], ["-c"], ["-nb"], ["-v", "-c"], ["-vn"], ["-m90", "-n"], ["-l"], ["-C1"], ["-o"],
    ["--stats", "-c"], ["-p", "${.line} ${.time}"], ["-W", "<$0>"], ["--every=1d"],
    ["--since=2025-03-01 00:00"], ["-p", "${.level}"], ["--color=always", "-A1"],
    ["--strict", "-c"]]


def json_string(rng: random.Random, text: str) -> str:
    escaped = "".join(f"\\u{ord(character):04x}" for character in text)
    return f'"{escaped}"' if rng.random() < 0.1 else json.dumps(text, ensure_ascii=False)


def make_line(rng: random.Random, kind: str, stamp: str, word: str, number: str) -> str:
    if kind == "json":
        value = json_string(rng, word)
        if number in NOT_NUMBERS or rng.random() < 0.1:
            number = rng.choice([f'"{number}"'] * 4 + ["null", "true", "[7,404]", "NaN"])
        colon = rng.choice([":"] * 5 + [": ", " : ", ":  "])
        value = rng.choice([value] * 5 + [f'["x",{value}]'])
        return f'{{"time":"{stamp}","w":{value},"of":{{"num"{colon}{number}}}}}'
    if kind == "logfmt":
        value = rng.choice([word, word, json_string(rng, word), f"'w={word} x'"])
        number = f'"{number}"' if " " in number else number
        return f'time="{stamp}" w={value} of.num={number}'
    if kind == "access":
        return (f'192.0.2.7 - - [01/Mar/2025:12:00:00 +0000] "GET {word} HTTP/1.1" {number} '
                f'{rng.choice(["-", "404", "0404", "7"])}')
    return f"{stamp} {word} {number}"


def make_log(rng: random.Random, kind: str) -> bytes:
    first = make_line(rng, kind, STAMPS[0], "first" * 200, rng.choice(["200"] * 4 + ["-"]))
    if rng.random() < 0.15:  # The key comes late, and only in lines that are not selected.
        first = first.replace('"w"', '"v"').replace(" w=", " v=")
    lines = [first] * (ALWAYS_CHECKED // len(first) - 3)
    words = rng.choice([WORDS, WORDS, ["other"]])
    for _ in range(250):
        line = make_line(rng, kind, rng.choice(STAMPS), rng.choice(words),
                         rng.choice(NUMBERS * 2 + NOT_NUMBERS))
        lines += rng.choice([[line]] * 12 + [[line[:rng.randrange(len(line))]], ["\ufeff" + line],
                                             [line + " ERROR", "  at save", ""], [line, "  at /a"]])
    if kind == "json" and rng.random() < 0.15:
        lines.insert(-rng.randrange(1, 99), '{"a":' + "[" * 10001)
    end = rng.choice(["\n"] * 5 + ["\r\n", "\r\n", "\r"])
    return (end.join(lines) + rng.choice([end, ""])).encode(errors="surrogateescape")


def make_condition(rng: random.Random, fields: tuple[str, str], depth: int) -> str:
    if depth > 0 and rng.random() < 0.5:
        parts = [make_condition(rng, fields, depth - 1) for _ in range(2)]
        return "(" + rng.choice([" and ", " and ", " or "]).join(parts) + ")"
    if rng.random() < 0.35:
        return fields[1] + rng.choice(NUMBER_TESTS)
    return rng.choice([fields[0] + test for test in TEXT_TESTS] + [".text~/a ", ".line>99"])


def make_command(rng: random.Random, kind: str) -> list[str]:
    fields = {"json": ("w", "of.num"), "logfmt": ("w", "of.num"), "app": ("message", "message"),
              "access": ("path", rng.choice(["status", "status", "bytes"])), "groups": ("w", "n")}
    command = [*rng.choice(OUTPUTS)]
    if kind == "search":
        command += [rng.choice(["-e", "-e", "-ie", "-we"]), rng.choice(PATTERNS)]
    elif kind == "groups":
        command += ["-e", r"(?<w>\S*) (?<n>\S+)"]
    else:
        command += [rng.choice(["--parse", "--parse=" + kind])]
    if kind != "search" and rng.random() < 0.9:
        command += ["--where", make_condition(rng, fields[kind], 2)]
    while rng.random() < 0.25:
        command += [rng.choice(["--and", "--and", "--not"]), rng.choice(PATTERNS)]
    if rng.random() < (0.7 if kind == "search" else 0.2):
        command += [r"--record-start=^[\d{t]"]
    return command + ([rng.choice(["--bytes", "-U"])] if rng.random() < 0.2 else [])


def outcome(command: list[str], without: int, block_size: int, threads: int) -> tuple[object, ...]:
    knobs = {"TAGREP_WITHOUT": str(without), "TAGREP_BLOCK_SIZE": str(block_size)}
    done = subprocess.run(["tagrep", f"-j{threads}", *command, "log"], capture_output=True,
                          env={**os.environ, **knobs, "TZ": "UTC"}, check=False)
    messages = re.sub(rb"(?m)^(time|engine|fallback|vectors): .*\n", b"", done.stderr)
    return done.returncode, messages, done.stdout


def main() -> int:
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else 1
    for number in range(seed, seed + int(sys.argv[1])):
        rng = random.Random(number)
        kind = rng.choice(["json", "json", "logfmt", "access", "app", "groups", "search"])
        Path("log").write_bytes(make_log(rng, kind))
        for _ in range(4):
            command = make_command(rng, kind)
            expected = outcome(command, WITHOUT_PREFILTER, 1 << 17, 1)
            for way in [(WITHOUT_WARM_UP, rng.randrange(50, 900), 1), (0, 4096, 3)]:
                actual = outcome(command, *way)
                if actual != expected:
                    print(f"seed {number}, {way}: tagrep {ascii(shlex.join(command))} log")
                    print(expected[:2], actual[:2], sep="\n")
                    return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
