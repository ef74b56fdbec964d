"""Draws the options that choose lines and matches: conditions, time windows and the rest."""

from formats import FORMATS, ODD_STAMP
from sources import draw_field
from values import VALUES, fields

NUMERIC = ("status", "number", "decimal")

# Every date has its year, and none counts from now, so that no result depends on the clock.
EARLY = ["2025-03-01", "2025-03-01 12:00", "2025-03-01T12:05:00Z", "2025-03-01T12:01:30+01:00",
         "01/Mar/2025:12:03:00 +0000", "1740830500"]
LATE = ["2025-03-02", "2025-03-01 13:00", "2025-03-01T12:15:00Z", "2025-03-01T18:30:00.5",
        "2025-03-03 00:00:00 +01:00"]

LISTS = {
    "status": ["5xx", "200,404", "400..499, 2xx", "20x,301"],
    "number": ["0..100", "1,7,42, 12", "1xx,xx", "10..99999"],
    "decimal": ["0..1.5", "12,1000"],
    "address": ["10.0.0.0/8", "192.0.2.0/24,2001:db8::/32", "::ffff:192.0.2.7"],
}
REGEXES = ["e", "^[a-m0-4]", r"\d$", "(?i)ERROR|user|get", "^.{1,4}$", r"(.)\1", "^$", "[^ -~]|o"]


def draw_comparison(dice, case, source):
    field = draw_field(dice, source)
    if dice.modern and dice.chance(0.12):
        field = dice.choice(fields(".line:number .text:text .time:time .file:file .offset:number"))
    name, topic = field.name, field.topic
    order = dice.pick("<", "<=", ">", ">=", ">=")
    if dice.chance(0.15) or topic in ("text", "other", "quoted") and dice.chance(0.7):
        return name + dice.pick("~", "~", "!~") + dice.choice(REGEXES)
    if topic == "time" and dice.modern:
        bound = dice.choice(LATE if "<" in order else EARLY)
        return name + order + dice.pick(bound, f'"{bound}"')
    values = VALUES.get(topic) or {"file": ["a.log"], "LEVEL": ["INFO", "ERROR"]}.get(
        topic, ["ok", "12", "m", "e"])
    if dice.modern and dice.chance(0.25):
        items = dice.choice(LISTS.get(topic, []) + [",".join(dice.some(values, 4))])
        if dice.chance(0.15):
            case.files.setdefault("list", items.replace(" ", "").replace(",", "\n").encode())
            items = "@list"
        return f"{name} {dice.pick('in', 'in', 'not in')} {items}"
    value = "" if topic not in NUMERIC and dice.chance(0.06) else dice.choice(values)
    if topic in NUMERIC or topic in ("size", "duration") and dice.modern:
        if dice.modern and dice.chance(0.1):
            value = dice.pick("1K", "1kB", "0.5M", "1s")
        return name + dice.pick("", "", " ").join(["", dice.pick(order, order, "!=", "="), value])
    if dice.modern and dice.chance(0.2):
        value = dice.pick('"{}"', "'{}'").format(value)
    if topic in ("size", "duration"):
        order = "!="
    return name + dice.pick("=", "=", "!=", "!=", order) + value


def draw_condition(dice, case, source, depth=0):
    if not dice.modern or depth == 2 or dice.chance(0.7):
        return draw_comparison(dice, case, source)
    case.traits.add("joined")
    parts = [draw_condition(dice, case, source, depth + 1) for _ in range(dice.pick(2, 2, 3))]
    text = dice.pick(" and ", " or ", " or ", " && ", " || ", " or ").join(parts)
    return f"({text})" if dice.chance(0.6 if depth else 0.1) else text


def draw_time(dice, case, source):
    """Adds a time window to some commands, and says where the time is if the command needs it."""
    if dice.chance(0.17):
        since, until = "--since=" + dice.choice(EARLY), "--until=" + dice.choice(LATE)
        case.add(*dice.pick([since], [until], [since, until]))
        if dice.chance(0.3):
            case.add("--assume-sorted" + dice.pick("", "", "=0s", "=2h"))
    if not case.has("--since", "--until", "--every") and ".time" not in " ".join(case.arguments):
        return
    stamped = [field.name for field in source.fields if field.topic == "time"]
    if stamped and dice.chance(0.3):
        case.add("--time=" + stamped[0])
    if case.format == "plain" and dice.chance(0.95):
        case.add("--time-format=" + ODD_STAMP)
    elif dice.chance(0.03):
        case.add("--time-format=" + FORMATS[case.format].stamps[0])


def draw_filters(dice, case, source):
    for _ in range(dice.weighted({0: 60, 1: 35, 2: 5})):
        case.add("--where=" + draw_condition(dice, case, source))
    if dice.chance(0.09):
        case.add("--and=" + dice.pick("e", "1", "[a-z]", "user", "0", " "))
    if dice.chance(0.09):
        case.add("--not=" + dice.pick("error", "404", "^ ", "ann", "é"))
    if dice.chance(0.12):
        case.add("-m", str(dice.pick(1, 1, 2, 3, 5, 10, 1500, 0)))
    if dice.chance(0.05):
        case.add("--strict")
    if dice.modern:
        draw_time(dice, case, source)
