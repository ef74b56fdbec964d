"""Draws what a command does with its matches. Each function here adds the options of one mode."""

from filters import NUMERIC
from sources import draw_field, draw_names
from templates import add_templates


def add_some(dice, case, probabilities):
    case.add(*[option for option, chance in probabilities.items() if dice.chance(chance)])


def add_prefixes(dice, case):
    add_some(dice, case, {"-n": 0.25, "-b": 0.15, "-H": 0.15, "-h": 0.03, "-Z": 0.02, "-T": 0.02,
                          "--color=always": 0.12, "--label=in": 0.02})


def add_format(dice, case, source, choose_fields=True):
    format = dice.pick("--json", "--json", "--csv", "--tsv")
    case.add(format)
    needed = source.open and format != "--json"
    if dice.modern and choose_fields and dice.chance(0.97 if needed else 0.35):
        case.add("--fields=" + ",".join(draw_names(dice, source, 4)))
    if format == "--json":
        add_some(dice, case, {"--history": 0.2 if source.patterns and choose_fields else 0.02})
        if dice.chance(0.2 if choose_fields else 0.03):
            case.add("--number=" + ",".join(draw_names(dice, source, 2, *NUMERIC)))
    else:
        add_some(dice, case, {"--no-header": 0.2, "--raw-cells": 0.2 * (format == "--csv")})


def search(dice, case, source):
    add_prefixes(dice, case)
    add_some(dice, case, {"-v": 0.15, "-o": 0.25, "--color=always": 0.15, "-a": 0.15, "-I": 0.02})
    if dice.chance(0.3):
        case.add(*[option + str(dice.randrange(4)) for option in dice.some(["-A", "-B", "-C"], 2)])
        add_some(dice, case, {"--group-separator=##": 0.1, "--no-group-separator": 0.1})


def count(dice, case, source):
    case.add(dice.weighted({"-c": 5, "--count-matches": 3, "-l": 1.5, "-L": 1, "-q": 0.7}))
    add_some(dice, case, {"-v": 0.2, "-H": 0.2, "-h": 0.05, "-Z": 0.05, "--color=always": 0.05})


def extract(dice, case, source):
    add_templates(dice, case, source, "-p")
    add_prefixes(dice, case)
    add_some(dice, case, {"-q": 0.01})


def data(dice, case, source):
    if dice.chance(0.15 if source.patterns else 0.02):
        case.add("--tree")
    else:
        add_format(dice, case, source)
    add_prefixes(dice, case)


def rewrite(dice, case, source):
    add_templates(dice, case, source, "-W")
    add_some(dice, case, {"--matching": 0.25, "--must-match": 0.1})
    if dice.chance(0.4):
        add_prefixes(dice, case)


def edit(dice, case, source):
    add_templates(dice, case, source, "-W")
    case.add(dice.pick("--diff", "--diff", "--in-place", "--in-place=.bak"))
    add_some(dice, case, {"--must-match": 0.1, "--color=always": 0.1})


def tally(dice, case, source):
    case.add("--tally" + dice.pick("", "", "=1", "=3", "=10"))
    if dice.chance(0.45):
        add_format(dice, case, source)
    elif dice.chance(0.8):
        add_templates(dice, case, source, "-p")
    if dice.chance(0.25):
        add_prefixes(dice, case)
    if dice.modern:
        add_order(dice, case, ["count", "key"])


def add_order(dice, case, orders):
    if dice.chance(0.4):
        case.add("--sort=" + dice.choice(orders))
    add_some(dice, case, {"--reverse": 0.2})


def draw_figure(dice, source):
    function = dice.pick("sum", "min", "max", "mean", "median", "p95", "p99.9", "p1", "distinct")
    topics = () if function == "distinct" else (*NUMERIC, "size", "duration")
    return f"{function}:{draw_field(dice, source, *topics).name}"


def summary(dice, case, source):
    parts = dice.some(["key", "calc", "every"], 3)
    orders = ["count"]
    templated = "key" in parts and len(parts) > 1 and dice.chance(0.25)
    if templated:
        add_templates(dice, case, source, "-p")
    elif "key" in parts:
        names = draw_names(dice, source, 3, *dice.pick((), ("status", "level", "method")))
        case.add("--group-by=" + ",".join(names))
        if set(names) <= {field.name for field in source.fields
                          if field.topic in ("status", "level") and not field.optional}:
            case.traits.add("plain-keys")
    if "key" in parts:
        orders += ["key", "key"]
    if "calc" in parts:
        figures = list(dict.fromkeys(draw_figure(dice, source) for _ in range(dice.randint(1, 4))))
        case.add("--calc=" + ",".join(figures))
        orders += figures
    if "every" in parts:
        case.add("--every=" + dice.pick("90s", "5m", "10m", "1h", "1h", "1d"))
        orders.append("time")
    if dice.chance(0.12):
        case.add("--weight=" + draw_field(dice, source, "number", "status").name)
    if dice.chance(0.02 if templated else 0.5):
        add_format(dice, case, source, choose_fields=False)
    add_some(dice, case, {f"--tally={dice.randint(1, 6)}": 0.2})
    if dice.chance(0.25):
        add_prefixes(dice, case)
    add_order(dice, case, orders)


def kinds(dice, case, source):
    case.add("--kinds" + dice.pick("", "", "=3"))
    if dice.chance(0.3):
        add_templates(dice, case, source, "-p")
    else:
        add_some(dice, case, {"-v": 0.12, dice.pick("--json", "--csv", "--tsv"): 0.45})
    add_some(dice, case, {"--every=1h": 0.1, "--calc=" + draw_figure(dice, source): 0.1,
                          dice.pick("-H", "-n", "-b"): 0.1})
    add_order(dice, case, ["count", "key"])


def draw_output(dice, case, source):
    weights = {search: 18, count: 8, extract: 15, data: 16, rewrite: 11, edit: 7, tally: 9}
    if dice.modern:
        weights |= {summary: 20, kinds: 5}
    mode = dice.weighted(weights)
    case.mode = mode.__name__
    mode(dice, case, source)
