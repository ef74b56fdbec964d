"""Draws the whole case of a round from its seed."""

import re

from case import Case, Dice
from corrections import is_avoided
from filters import draw_filters
from formats import FORMATS
from inputs import draw_inputs
from outputs import add_some, draw_output
from sed import draw_sed
from sources import draw_source

FORMAT_WEIGHTS = dict.fromkeys(FORMATS, 1) | {"json": 5, "logfmt": 3, "access": 3, "app": 2}

# These zones need no database.
ZONES = ["UTC0", "UTC0", "CET-1CEST,M3.5.0,M10.5.0/3", "EST5", "IST-5:30"]


def draw_reading(dice, case):
    if dice.chance(0.1):
        start = FORMATS[case.format].start
        if case.has("-F", "-G") or dice.chance(0.15):
            start = dice.pick("2025", "e", "^[^[:space:]]")
        case.add("--record-start=" + start)
    elif dice.chance(0.04):
        case.add("-z")
    add_some(dice, case, {"-U": 0.03, "--strip-ansi": 0.04 * (case.mode != "edit"), "-s": 0.02,
                          "--line-buffered": 0.02, "--max-line=" + dice.pick("150", "1K"): 0.01,
                          "--explain": 0.005})
    # How much is read before an early end depends on the threads.
    if dice.chance(0.05) and not case.has("-m", "-q", "-l", "-L", "--assume-sorted", "--max-line"):
        case.add("--stats")
    case.add("-j", str(dice.randint(1, 4)))


def draw_once(dice):
    case = Case(format=dice.weighted(FORMAT_WEIGHTS), environment={"TZ": dice.choice(ZONES)})
    if dice.chance(0.08):
        draw_sed(dice, case)
    else:
        source = draw_source(dice, case)
        draw_output(dice, case, source)
        draw_filters(dice, case, source)
        draw_reading(dice, case)
    draw_inputs(dice, case)
    # In a pipe, a stamp without a year takes its year from the clock.
    if "yearless" in case.traits and re.search("since|until|every|time|=t\\b|\\bt *[<>]",
                                               " ".join(case.arguments)):
        case.piped = False
    return case


def draw_case(seed, release):
    dice = Dice(seed, release)
    while True:
        case = draw_once(dice)
        if not is_avoided(case, release):
            return case
