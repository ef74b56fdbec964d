"""Checks seeded random conditions against Python's own reading of the same values.

Usage: conditions.py KIND ROUNDS, in an empty folder, with tagrep on the PATH.
"""

import ipaddress
import operator
import random
import subprocess
import sys
from datetime import datetime, timedelta, timezone
from decimal import Decimal, getcontext
from pathlib import Path

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIZES = {"B": 1, "K": 2**10, "KiB": 2**10, "M": 2**20, "kB": 10**3, "KB": 10**3, "MB": 10**6}
DURATIONS = {"us": Decimal("1e-6"), "ms": Decimal("1e-3"), "s": 1, "m": 60, "h": 3600}
ROWS = 300


def check(condition, rows, expected, pattern="^(?<v>.*)"):
    Path("rows").write_text("".join(row + "\n" for row in rows))
    output = subprocess.run(["tagrep", "--where", condition, pattern, "rows"],
                            stdout=subprocess.PIPE, text=True, check=False).stdout
    wanted = [row for row, holds in zip(rows, expected) if holds]
    differing = set(output.splitlines()) ^ set(wanted)
    assert output.splitlines() == wanted, f"{condition} is wrong on {sorted(differing)[:5]}"


def check_order(rng, draw_field, draw_value, compare=lambda order, a, b: order(a, b)):
    """Each draw gives a text and its value, which is None if no comparison holds for it."""
    fields = [draw_field() for _ in range(ROWS)]
    sign = rng.choice(list(ORDERS))
    text, bound = draw_value()
    check(f"v{sign}{text}", [row for row, _ in fields],
          [value is not None and compare(ORDERS[sign], value, bound) for _, value in fields])


def quantities(rng):
    units = rng.choice([SIZES, DURATIONS])

    def value():
        number, unit = rng.choice(["1", "1.5", "60", "1e3", "1024", ".06"]), rng.choice(list(units))
        return number + unit, Decimal(number) * units[unit]

    def field():
        others = [("-", None), ("1s" if units is SIZES else "1K", None), ("0", 0)]
        others.append(("1024", 1024) if units is SIZES else ("1m30s", 90))
        return value() if rng.random() < 0.8 else rng.choice(others)

    check_order(rng, field, value)


def times(rng):
    spellings = ["%Y-%m-%dT%H:%M:%S%z", "%d/%b/%Y:%H:%M:%S %z", "%a, %d %b %Y %H:%M:%S %z"]

    def moment():
        zone = timezone(timedelta(minutes=rng.choice([0, 330, -480])))
        return datetime(2024, 12, 31, tzinfo=zone) + timedelta(minutes=30 * rng.randrange(96))

    def field():
        time = moment()
        return time.strftime(rng.choice(spellings)), time

    def value():
        time = moment()
        if rng.random() < 0.5:
            return time.isoformat(), time
        return time.strftime("'%Y-%m-%d %H:%M'"), time.replace(tzinfo=None)

    check_order(rng, field, value,
                lambda order, a, b: order(a, b if b.tzinfo else b.replace(tzinfo=a.tzinfo)))


def networks(rng):
    kinds = [(ipaddress.IPv4Network, 10 << 24, 32), (ipaddress.IPv6Network, 0x2001 << 112, 128)]
    chosen = [kind((base + rng.getrandbits(bits - 20) * 2**8, rng.randint(22, bits)), False)
              for kind, base, bits in rng.choices(kinds, k=40)]
    addresses = [rng.choice([net[0] - 1, net[0], net[-1], net[-1] + 1])
                 for net in rng.choices(chosen, k=ROWS)]
    rows = [rng.choice([str(a), f"::ffff:{a}" if a.version == 4 else a.exploded.upper()])
            for a in addresses]
    Path("list").write_text("".join(f"{net}\n" for net in chosen[2:]))
    negated = rng.random() < 0.5
    check(f"v {'not ' * negated}in {chosen[0]}, @list,{chosen[1]}", rows,
          [any(a in net for net in chosen) != negated for a in addresses])


def ranges(rng):
    base = rng.choice([-20, 10**25])
    starts = [base + Decimal(rng.randrange(80)) / 2 for _ in range(6)]
    spans = [(start, start + rng.choice([0, 0, 1, 9])) for start in starts]
    values = [base + Decimal(step) / 4 for step in range(-4, 200)]
    items = ",".join(str(low) if low == high else f"{low}..{high}" for low, high in spans)
    check(f"v in {items}", [rng.choice([str(v), f"{v:e}"]) for v in values],
          [any(low <= v <= high for low, high in spans) for v in values])


def logic(rng):
    """Python's `and`, `or` and parentheses group as a condition's do."""
    def expression(depth):
        if depth == 0:
            return f"{rng.choice('abcde')} {rng.choice(['==', '!='])} 1"
        text = expression(rng.randrange(depth))
        for _ in range(rng.randint(1, 2)):
            text += rng.choice([" and ", " or "]) + expression(rng.randrange(depth))
        return f"({text})" if rng.random() < 0.6 else text

    condition = expression(4)
    rows = [f"{bits:05b}" for bits in range(32)]
    check(condition, rows, [eval(condition, dict(zip("abcde", map(int, row)))) for row in rows],
          "".join(f"(?<{name}>.)" for name in "abcde"))


def main():
    getcontext().prec = 50
    kinds = {kind.__name__: kind for kind in (quantities, times, networks, ranges, logic)}
    rng = random.Random(1)
    for _ in range(int(sys.argv[2])):
        kinds[sys.argv[1]](rng)


if __name__ == "__main__":
    main()
