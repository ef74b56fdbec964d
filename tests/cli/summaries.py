"""Random summaries against the same worked out with Python's decimal and fractions.

Usage: summaries.py ROUNDS. Each round is seeded by its number.
"""

import collections
import csv
import datetime
import decimal
import io
import json
import math
import os
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

decimal.getcontext().prec = 100

PATTERN = r"^(?:\S+ \S+ )?a=(?<a>\S*) b=(?<b>\S+) w=(?<w>\d+)(?: v=(?<v>\S*))?$"
KEYS = ["9", "10", "-3", "2.5", "x", "y", "Z", "é", "1x", ""]
FUNCTIONS = ["sum", "min", "max", "mean", "median", "distinct", "p0", "p100", "p95", "p99.9",
             "p33.333333333"]
UNITS = [{"": 1}, {"": 1, "K": 1024, "MB": 10**6}, {"ms": Decimal("0.001"), "s": 1, "h": 3600}]
START = 1740830400

Match = collections.namedtuple("Match", "time a b weight text value")
Row = collections.namedtuple("Row", "count figures time key")


def clock(seconds, between):
    stamp = datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc)
    return stamp.strftime(f"%Y-%m-%d{between}%H:%M:%S")


def random_value(rng, units):
    """A field's text, or None for an unset one, and its value or None."""
    if rng.random() < 0.15:
        return rng.choice([None, "-", "", "n/a"]), None
    unit = rng.choice(list(units))
    whole, places = rng.choice([(1, 0), (3, 0), (2, 3)] + [(18, 9), (1, 7)] * (len(units) == 1))
    number = Decimal(rng.randrange(-10**(whole + places) // 3, 10**(whole + places)))
    number = number.scaleb(-places)
    return f"{number:f}{unit}", number * units[unit]


def random_log(rng):
    units, lines, matches, time = rng.choice(UNITS), [], [], None
    for _ in range(rng.choice([0, 3, 40, 600])):
        stamp = ""
        if time is None or rng.random() < 0.8:
            time = START + rng.randrange(900)
            stamp = clock(time, " ") + " "
        match = Match(time, rng.choice(KEYS), rng.choice(KEYS[:5]), rng.choice([0, 1, 2, 10**12]),
                      *random_value(rng, units))
        value = "" if match.text is None else f" v={match.text}"
        lines.append(f"{stamp}a={match.a} b={match.b} w={match.weight}{value}\n")
        matches.append(match)
    return "".join(lines), matches


def figure(function, matches):
    if function == "distinct":
        return len({m.text for m in matches if m.text is not None}) or None
    values = sorted((m.value, m.weight) for m in matches if m.value is not None)
    count = sum(weight for _, weight in values)
    total = sum(value * weight for value, weight in values)
    if not values or function == "sum":
        return total if values else None
    if function == "mean":
        means = [(total / count).quantize(Decimal(unit), decimal.ROUND_HALF_UP)
                 for unit in ("1e-6", "1e-9")]
        return means[0] if values[0][0] <= means[0] <= values[-1][0] else means[1]
    percent = {"min": "0", "median": "50", "max": "100"}.get(function, function[1:])
    rank = math.ceil(Fraction(percent) * count / 100)
    for value, weight in values:
        rank -= weight
        if rank <= 0:
            return value


def spell(number):
    return "-" if number is None else f"{Decimal(number).normalize() + 0:f}"


def field_order(text):
    try:
        return 0, Decimal(text)
    except decimal.InvalidOperation:
        return 1, text.encode()


def expected_rows(matches, fields, functions, every, order):
    groups = collections.defaultdict(list)
    for match in matches:
        if match.weight > 0:
            time = match.time // every * every if every else 0
            groups[time, tuple(getattr(match, field) for field in fields)].append(match)
    if not fields and not every:
        groups.setdefault((0, ()), [])
    elif not fields and groups:
        for time in range(min(groups)[0], max(groups)[0], every):
            groups.setdefault((time, ()), [])

    def place(row):
        if order in functions:
            value = row.figures[functions.index(order)]
            first = (1, 0) if value is None else (0, -value)
        else:
            first = {"count": -row.count, "time": 0, "key": list(map(field_order, row.key))}[order]
        return first, row.time, -row.count, "\t".join(row.key).encode()

    return sorted((Row(sum(m.weight for m in group), [figure(f, group) for f in functions], *key)
                   for key, group in groups.items()), key=place)


def read_rows(output, form, names):
    if form == "--json":
        rows = [json.loads(line, parse_int=str, parse_float=str) for line in output.splitlines()]
        assert all(list(row) == names for row in rows), rows[0]
        return [["-" if cell is None else cell for cell in row.values()] for row in rows]
    rows = list(csv.reader(io.StringIO(output), delimiter="," if form == "--csv" else "\t"))
    assert not form or rows.pop(0) == names
    return rows


def check(seed):
    rng = random.Random(seed)
    log, matches = random_log(rng)
    fields = rng.choice([[], ["a"], ["b", "a"]])
    every = rng.choice([0, 0, 7, 300])
    functions = rng.sample(FUNCTIONS, rng.randrange(0 if fields or every else 1, 5))
    order = rng.choice(["count", "key"] + ["time"] * (every > 0) + functions)
    form = rng.choice(["", "--json", "--csv", "--tsv"])
    top, reverse, weighs = rng.choice([1, 5, 10**6]), rng.random() < 0.3, rng.random() < 0.5
    options = [f"--group-by={field}" for field in fields]
    options += [f"--calc={function}:v" for function in functions]
    options += [f"--sort={order}:v" if order in functions else f"--sort={order}", f"--tally={top}"]
    options += [f"--every={every}s"] * (every > 0) + ["--reverse"] * reverse
    options += ["--weight=w"] * weighs + [form] * bool(form)
    options += [f"-j{rng.choice([1, 3])}", f"--engine={rng.choice(['auto', 'backtrack'])}"]

    if not weighs:
        matches = [match._replace(weight=1) for match in matches]
    rows = expected_rows(matches, fields, functions, every, order)
    expected = [[str(row.count), *map(spell, row.figures), *[clock(row.time, "T")] * (every > 0),
                 *row.key] for row in (rows[::-1] if reverse else rows)[:top]]
    names = ["_count", *(f"{f}_v" for f in functions), *["_time"] * (every > 0), *fields]
    run = subprocess.run(["tagrep", *options, PATTERN], input=log, capture_output=True, check=False,
                         encoding="utf-8", env={**os.environ, "TAGREP_BLOCK_SIZE": "512"})
    assert run.returncode == (0 if matches else 1), (seed, options, run.stderr)
    got = read_rows(run.stdout, form, names)
    assert got == expected, (seed, options, got[:9], expected[:9])


if __name__ == "__main__":
    for number in range(int(sys.argv[1])):
        check(number)
