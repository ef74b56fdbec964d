#!/usr/bin/env python3
"""Write src/regex/unicode/unicode_tables.h from the Unicode Character Database.

    tools/unicode_tables.py UCD-FOLDER > src/regex/unicode/unicode_tables.h

The tables hold no pointers, so the program starts without relocating them.
"""

import argparse
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

Codes = set[int]
Ranges = tuple[tuple[int, int], ...]

EVERYTHING = set(range(0x110000))
BINARY_FILES = ("PropList.txt", "DerivedCoreProperties.txt", "emoji/emoji-data.txt")
BINARY_PROPERTIES = (
    "ASCII_Hex_Digit", "Alphabetic", "Bidi_Control", "Cased", "Dash",
    "Default_Ignorable_Code_Point", "Diacritic", "Emoji", "Emoji_Presentation",
    "Extended_Pictographic", "Hex_Digit", "Ideographic", "Join_Control", "Lowercase", "Math",
    "Noncharacter_Code_Point", "Quotation_Mark", "Uppercase", "White_Space",
)


def records(path: Path) -> Iterator[list[str]]:
    """The fields of each line that is more than a comment."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if data := line.partition("#")[0].strip():
            yield [field.strip() for field in data.split(";")]


def codes_by_value(*paths: Path) -> dict[str, Codes]:
    """Read files of `FIRST..LAST ; VALUE VALUE ...` lines."""
    found: dict[str, Codes] = defaultdict(set)
    for path in paths:
        for span, values, *_ in records(path):
            first, _, last = span.partition("..")
            for value in values.split():
                found[value].update(range(int(first, 16), int(last or first, 16) + 1))
    return dict(found)


def ranges_of(codes: Codes) -> Ranges:
    firsts = sorted(code for code in codes if code - 1 not in codes)
    lasts = sorted(code for code in codes if code + 1 not in codes)
    return tuple(zip(firsts, lasts))


def loose(name: str) -> str:
    return re.sub(r"[ _-]", "", name).lower()


def general_categories(ucd: Path) -> dict[str, Codes]:
    category = codes_by_value(ucd / "extracted/DerivedGeneralCategory.txt")
    for name, codes in list(category.items()):
        category.setdefault(name[0], set()).update(codes)
    category["LC"] = category["Lu"] | category["Ll"] | category["Lt"]
    return category


def posix_classes(category: dict[str, Codes], binary: dict[str, Codes]) -> dict[str, Codes]:
    """Unicode TS 18, annex C, the POSIX-compatible column."""
    alpha, space = binary["Alphabetic"], binary["White_Space"]
    digit = set(b"0123456789")
    blank = category["Zs"] | {ord("\t")}
    graph = EVERYTHING - space - category["Cc"] - category["Cs"] - category["Cn"]
    return {
        "alnum": alpha | digit,
        "alpha": alpha,
        "ascii": set(range(0x80)),
        "blank": blank,
        "cntrl": category["Cc"],
        "digit": digit,
        "graph": graph,
        "lower": binary["Lowercase"],
        "print": (graph | blank) - category["Cc"],
        "punct": (category["P"] | category["S"]) - alpha,
        "space": space,
        "upper": binary["Uppercase"],
        "word": alpha | category["M"] | category["Nd"] | category["Pc"] | binary["Join_Control"],
        "xdigit": binary["ASCII_Hex_Digit"],
    }


def named_sets(ucd: Path, category: dict[str, Codes]) -> dict[tuple[str, str], Ranges]:
    """Every set, by its `enum unicode_family` and each of its names."""
    binary = codes_by_value(*(ucd / name for name in BINARY_FILES))
    script = codes_by_value(ucd / "Scripts.txt")
    script["Unknown"] = EVERYTHING.difference(*script.values())
    extensions = codes_by_value(ucd / "ScriptExtensions.txt")
    sets: dict[tuple[str, str], Ranges] = {}

    def add(family: str, names: Iterable[str], codes: Codes) -> None:
        sets.update(dict.fromkeys(((family, loose(name)) for name in names), ranges_of(codes)))

    for kind, *names in records(ucd / "PropertyValueAliases.txt"):
        if kind == "gc":
            add("CATEGORY", names, category[names[0]])
        elif kind == "sc" and names[1] in script:
            add("SCRIPT", names, script[names[1]])
            add("EXTENDED_SCRIPT", names, script[names[1]] | extensions.get(names[0], set()))
    for names in records(ucd / "PropertyAliases.txt"):
        if names[1] in BINARY_PROPERTIES:
            add("BINARY", names, binary[names[1]])
    add("CATEGORY", ["L&"], category["LC"])
    add("BINARY", ["Any"], EVERYTHING)
    add("BINARY", ["Assigned"], EVERYTHING - category["Cn"])
    for name, codes in posix_classes(category, binary).items():
        add("CLASS", [name], codes)
    return sets


def width_sets(ucd: Path, category: dict[str, Codes]) -> dict[str, Ranges]:
    east_asian = codes_by_value(ucd / "EastAsianWidth.txt")
    hangul = codes_by_value(ucd / "HangulSyllableType.txt")
    soft_hyphen = 0xAD
    joining = category["Mn"] | category["Me"] | category["Cf"] | hangul["V"] | hangul["T"]
    unprintable = set().union(*(category[name] for name in ("Cc", "Cs", "Cn", "Zl", "Zp")))
    return {
        "UNPRINTABLE": ranges_of(unprintable),
        "ZERO_WIDTH": ranges_of(joining - {soft_hyphen}),
        "WIDE": ranges_of(east_asian["W"] | east_asian["F"]),
    }


def case_rows(ucd: Path) -> Iterator[tuple[int, ...]]:
    """The rows of `struct unicode_case`."""
    fold = {int(code, 16): int(to, 16)
            for code, status, to, *_ in records(ucd / "CaseFolding.txt") if status in ("C", "S")}
    data = list(records(ucd / "UnicodeData.txt"))
    upper, lower = ({int(row[0], 16): int(row[column], 16) for row in data if row[column]}
                    for column in (12, 13))
    rings = {target: [target] for target in fold.values()}
    for code, target in fold.items():
        rings[target].append(code)
    following = {code: after for ring in rings.values()
                 for code, after in zip(ring, ring[1:] + ring[:1])}
    for code in sorted({*following, *upper, *lower}):
        yield (code, *(table.get(code, code) for table in (following, fold, upper, lower)))


def print_table(declaration: str, rows: Iterable[Iterable[object]]) -> None:
    cells = ("{" + ",".join(map(str, row)) + "}," for row in rows)
    print(f"\nstatic const {declaration}[] = {{")
    print(textwrap.fill(" ".join(cells), 100, break_long_words=False))
    print("};")


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the engine's Unicode tables.")
    parser.add_argument("ucd", type=Path, help="the folder that holds UnicodeData.txt")
    ucd = parser.parse_args().ucd
    heading = (ucd / "Scripts.txt").read_text(encoding="utf-8").partition("\n")[0]
    version = heading.removeprefix("# Scripts-").removesuffix(".txt")

    category = general_categories(ucd)
    named = named_sets(ucd, category)
    constants = {"WORD": named["CLASS", "word"], **width_sets(ucd, category)}
    pool: list[tuple[int, int]] = []
    start: dict[Ranges, int] = {}
    for ranges in dict.fromkeys((*constants.values(), *named.values())):
        start[ranges] = len(pool)
        pool += ranges

    print(f"/* This file is generated by tools/unicode_tables.py from Unicode {version}. */")
    print("/* clang-format off */")
    for name, ranges in constants.items():
        print(f"#define {name}_SET {{ ranges + {start[ranges]}, {len(ranges)} }}")
    print_table("struct code_range ranges", (map(hex, pair) for pair in pool))
    print_table("struct named_set named_sets",
                ((f'"{name}"', f"UNICODE_{family}", start[ranges], len(ranges))
                 for (family, name), ranges in sorted(named.items(), key=lambda item: item[0][1])))
    print_table("struct unicode_case cases", (map(hex, row) for row in case_rows(ucd)))


if __name__ == "__main__":
    main()
