"""Draws the lines of a log: entries in rough order of time, with stack traces and damage."""

import time

from formats import FORMATS
from values import START, Event

LARGE = 410_000  # Some fast paths start only after 112 KiB, and threads need several blocks.

# The last of these holds a date that is out of order.
TRACES = [
    ["java.lang.IllegalStateException: no disk", "\tat com.shop.Cart.save(Cart.java:42)",
     "\tat com.shop.Main.main(Main.java:7)"],
    ["Traceback (most recent call last):", '  File "app.py", line 12, in run', "KeyError: 'user'"],
    ["  retry 3 since 2024-12-31 23:59:59 user=ann"],
]


def stamp(spelling, seconds):
    # The C library would take %s as local time, and does not know %f.
    spelling = spelling.replace("%s", str(seconds)).replace("%f", f"{seconds * 7919 % 10**6:06}")
    return time.strftime(spelling, time.gmtime(seconds))


def damaged(dice, line, traits):
    """Returns the lines that stand in place of a sound one. Surrogates stand for stray bytes."""
    cut = dice.randrange(len(line) + 1)
    kind = dice.weighted({"trace": 6, "empty": 3, "cut": 3, "junk": 2, "stray": 2, "nul": 0.7,
                          "cr": 0.5, "ansi": 1, "bom": 0.3, "long": 0.3})
    traits.add("damage-" + kind)
    if kind == "trace":
        trace = dice.choice(TRACES)
        if trace is TRACES[-1]:
            traits.add("mentioned-date")
        return [line, *trace]
    if kind == "empty":
        return [line, dice.pick("", "", " ")]
    if kind == "cut":
        return [dice.pick(line[:cut], line[:cut], line[cut:])]
    if kind == "junk":
        return [dice.pick("-- MARK --", "{", "[1,2]", "a=1 b", '"', "# x"), line]
    if kind == "bom":
        return ["\ufeff" + line]
    if kind == "ansi":
        return [f"\x1b[31m{line[:cut]}\x1b[0m{line[cut:]}"]
    if kind == "nul" and (cut == 0 or line[cut - 1] == '"'):
        traits.add("nul-at-edge")
    if kind == "stray" and cut <= len("<191>Mar"):
        traits.add("stray-near-start")
    insert = {"stray": dice.pick("\udce9", "\udcff", "\udcc3", "\udc81", "\udce2\udc82"),
              "nul": "\0", "cr": "\r", "long": "pad 12 " * 100}[kind]
    return [line[:cut] + insert + line[cut:]]


def draw_lines(dice, case, name, large):
    traits = case.traits
    format = FORMATS[name]
    spelling = dice.choice(format.stamps)
    if "%Y" not in spelling and spelling != "%s":
        traits.add("yearless")
    if name == "json" and spelling == "%s":
        traits.add("unix-time-key")
    if "%f" in spelling or ",123" in spelling:
        traits.add("fraction")
    count = 200 if large else dice.pick(1, 3, 8, 15, 25, 25, 40, 60)
    entries = [format.entry(dice, Event(dice)) for _ in range(count)]
    if large:
        entries = dice.choices(entries, k=LARGE * 11 // 10 * count // sum(map(len, entries)))
    damage = dice.pick(0, 0.001, 0.02) if large else dice.pick(0, 0, 0.05, 0.15, 0.3)
    disorder = dice.pick(0, 0, 0, 100, 4000)
    # Where the promise of --assume-sorted is broken, the result depends on blocks and threads.
    in_order = case.has("--assume-sorted")
    if in_order:
        disorder = 0 if "--assume-sorted=0s" in case.arguments else min(disorder, 100)
    step = 2 * dice.pick(1200, 7200, 7200, 200_000) / len(entries)
    lines, clock, sound = [], START - dice.pick(0, 0, 300), False
    for entry in entries:
        clock += dice.random() * step
        seconds = int(clock - dice.random() * disorder)
        line = entry.replace("@TIME@", stamp(spelling, seconds))
        line = line.replace("@SERIAL@", str(1 + int(dice.random() * 3 * len(entries))))
        if not dice.chance(damage):
            lines.append(line)
            sound = True
        elif in_order:
            traits.add("damage-trace")
            lines += [line, *dice.choice(TRACES[:-1])]
        else:
            lines += damaged(dice, line, traits)
    if not sound:
        traits.add("foreign")
    return lines
