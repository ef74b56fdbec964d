"""Draws templates for -p and -W, with every form of reference and every modifier."""

from sources import draw_field

TEXTS = [" ", " ", ",", "=", "<", "> ", r"\t", r"\n", "$$", r"\x41", r"\\", "é", '"', "-", "$ "]
MODIFIERS = ["upper", "lower", "json", "csv", "shell", "default=none", r"default=a\:b"]
TIME_FORMATS = ["%H:%M", "%F %T", "%s", "%d/%b/%Y %z", "%a %j"]


def draw_reference(dice, case, source):
    if dice.chance(0.12):
        return dice.pick("$0", "$0", "${0:upper}", "${0:start}-${0:end}", "${0:json}")
    if dice.chance(0.15):
        return dice.pick_for_release(
            ["${.file}", "${.line}", "${.offset}", "${.text}", "${.pattern}", "${.text:json}"],
            ["${.time}", "${.time}", "${.time:time=%H:%M}"])
    field = draw_field(dice, source)
    parts = [field.name]
    if dice.chance(0.7 if field.repeated else 0.04):
        parts[0] += dice.pick("[0]", "[1]", "[-1]", "[-2]", "[9]", ":count", ":join=,", ":join=")
    elif dice.chance(0.08):
        parts.append(dice.pick("start", "end"))
    while dice.chance(0.3):
        parts.append(dice.pick_for_release(MODIFIERS, ["unquote", "urldecode", "hash"]))
    if dice.modern and field.topic == "time" and dice.chance(0.5):
        parts.append("time=" + dice.choice(TIME_FORMATS))
    if "hash" in parts and "key" not in case.files:
        case.files["key"] = b"a fixed key"
        case.add("--hash-key-file=key")
    text = ":".join(parts)
    if ":default=" not in text:
        case.traits.add("needs-optional-field" if field.optional else "needs-field")
    if text.isalnum() and dice.chance(0.6):
        return "\\" + text if text in "123" and dice.chance(0.3) else "$" + text
    return "${" + text + "}"


def draw_template(dice, case, source):
    if dice.chance(0.06):
        return dice.pick("", "X", "***")
    template = dice.choice(TEXTS) if dice.chance(0.2) else ""
    references = [draw_reference(dice, case, source) for _ in range(dice.pick(1, 1, 2, 2, 3, 4))]
    return template + dice.choice(TEXTS).join(references) + dice.pick("", "", "", ";")


def add_templates(dice, case, source, option):
    """Adds one template for all the patterns, or one for each."""
    if source.patterns > 1 and dice.chance(0.5):
        for number in range(source.patterns):
            case.add(option, dice.pick(f"<{number}:$0>", "${.pattern}${0:upper}", "", "[$0]",
                                       "${0:end}", draw_template(dice, case, source)))
    else:
        case.add(option, draw_template(dice, case, source))
    if dice.modern and dice.chance(0.02):
        case.add("--literal-template")
