"""Turns logs into files, in their many encodings, and chooses how the program receives them."""

import gzip

from formats import FORMATS, GUESSABLE
from logs import draw_lines


def join_lines(dice, case, lines):
    end = dice.weighted({"\n": 86, "\r\n": 9, "\r": 2, "mixed": 3})
    if case.has("-z") and dice.chance(0.8):
        end = "\0"
    if end == "mixed":
        text = "".join(line + dice.pick("\n", "\r\n") for line in lines)
    else:
        text = end.join(lines) + end
    if end == "\r":
        case.traits.add("lone-cr")
    return text.rstrip("\r\n\0") if dice.chance(0.12) else text


def encode(dice, case, text):
    encoding = dice.weighted({"utf-8": 90, "utf-8-sig": 4, "utf-16": 3, "utf-16-be": 1,
                              "cp1252": 2})
    case.traits.add(encoding)
    data = text.encode(encoding, "surrogateescape" if "utf-8" in encoding else "replace")
    if dice.chance(0.01 if case.has("--in-place", "--diff") or case.mode == "sed" else 0.07):
        data = gzip.compress(data, 1, mtime=0)
        case.traits.add("gzip")
        if dice.chance(0.1):
            data = data[:-dice.randint(1, 20)]
    return data


def draw_file(dice, case, format, large):
    if format != case.format:
        case.traits.add("foreign")
    if not large and dice.chance(0.02):
        case.traits.add("foreign")
        return dice.pick(b"", b"", b"\n")
    return encode(dice, case, join_lines(dice, case, draw_lines(dice, case, format, large)))


def draw_inputs(dice, case):
    """Adds the files, and the operands that name them. The rest of the command is already drawn."""
    large = dice.chance(1 / 15)
    delivery = dice.weighted({"file": 50, "files": 25, "pipe": 18, "redirect": 4, "folder": 3})
    if case.mode == "sed" and delivery == "folder":
        delivery = "files"
    if case.has("--in-place") and delivery in ("pipe", "redirect"):
        delivery = "file"
    names = {"files": ["a.log", "b c.log", "é,d.log"][:dice.randint(2, 3)],
             "folder": ["logs/a.log", "logs/old/b.log"]}.get(delivery, ["a.log"])
    mixed = dice.chance(0.35)
    for name in names:
        format = case.format
        if mixed and name != names[0]:
            format = dice.choice(GUESSABLE if "guess" in case.traits else list(FORMATS))
        case.files[name] = draw_file(dice, case, format, large and (name == names[0]
                                                                    or dice.chance(0.3)))
    if delivery in ("pipe", "redirect"):
        case.stdin, case.piped = names[0], delivery == "pipe"
    elif delivery == "folder":
        case.add("-r", "logs")
    else:
        if delivery == "files" and dice.chance(0.06):
            names.append("missing.log")
        dice.shuffle(names)
        case.add(*names)
    if large:
        case.traits.add("large")
    if dice.chance(0.4):
        size = dice.pick(4096, 20000, 65536) if large else dice.pick(1, 7, 64, 200, 1000, 4096)
        case.environment["TAGREP_BLOCK_SIZE"] = str(size)
