"""Draws a --sed command, whose script is mostly substitutions."""

# Each regex comes with the number of its groups.
REGEXES = {
    "-G": [("[0-9][0-9]*", 0), (r"\([a-z]*\)=\([^ ]*\)", 2), ("e", 0), ("x*", 0), ("^", 0),
           ("$", 0), (r"\(.\)\1", 1), (r"\b", 0), (r"\(a\|e\)\+", 1), (".", 0), (" *", 0),
           (r"\n", 0)],
    "-E": [("[0-9]+", 0), ("([0-9]+)[:.]([0-9]+)", 2), (r"(\w+) (\w+)", 2), ("(e)|(o)", 2),
           ("[0-9]*", 0), ("^.|.$", 0), ("(([0-9])[.:]?)+", 2), ("^(.*) (.*)$", 2), ("error", 0),
           ("[^ -~]", 0), ("(a|ab|an)(n|nn)?", 2)],
    "-P": [(r"\d+?", 0), (r"(?<=\W)(\w)", 1), (r"\w+\W\K(\d+)", 1), (r"(\S+)\s*", 1), (r"\B", 0)],
}
PIECES = ["X", "&", "[&]", "", r"\n", r"\U&", r"\u&", r"\L&\E", r"\&", "é", r"\t", "-"]
ADDRESSES = ["2", "$", "2,5", "1~3", "/e/", "/error/I", "/user/,/[05]$/", "3,+2", "0,/1/", "$!",
             "/ann/!"]
COMMANDS = ["p", "d", "N", "$!N", "h", "G", "x", "=", "y/abc/xyz/", "t", "T", "n", "P", "9q", "l"]


def draw_substitution(dice, syntax, reuse):
    regex, groups = dice.choice(REGEXES[syntax])
    if reuse and dice.chance(0.1):
        regex, groups = "", 0
    pieces = PIECES + [rf"{case}\{number + 1}" for number in range(groups)
                       for case in ("", "", r"\U")]
    replacement = "".join(dice.choices(pieces, k=dice.randint(1, 3)))
    flags = dice.pick("", "g", "g", "g", "2", "3g", "2g", "7")
    flags += "".join(flag for flag in "pIM" if dice.chance(0.15))
    if dice.chance(0.05):
        flags += "w written"
    return f"s/{regex}/{replacement}/{flags}"


def draw_sed(dice, case):
    case.mode = "sed"
    syntax = dice.pick("-G", "-E", "-E", "-P")
    case.add("--sed", *[syntax] * (syntax != "-G"))
    for option, probability in (("-n", 0.12), ("-s", 0.1), ("-z", 0.06), ("--bytes", 0.05),
                                (dice.pick("--in-place", "--in-place=.bak"), 0.12)):
        if dice.chance(probability):
            case.add(option)
    for number in range(dice.pick(1, 1, 1, 2, 3, 4)):
        if number and dice.chance(0.4):
            command = dice.choice(COMMANDS)
        else:
            command = draw_substitution(dice, syntax, reuse=number > 0)
        if command[0].isalpha() and dice.chance(0.25):
            command = dice.choice(ADDRESSES) + command
        case.add("-e", command)
    if case.has("-n"):
        case.add("-e", dice.pick("T;p", "/1/p", "$p"))
