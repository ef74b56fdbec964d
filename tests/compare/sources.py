"""Draws where a command's fields come from: patterns in each syntax, grok, or --parse."""

from collections import namedtuple

from formats import FORMATS, GUESSABLE
from values import fields

# `open` is true where any name is a field. `patterns` is 0 under --parse.
Source = namedtuple("Source", "fields open patterns")

# Each pattern comes with its fields. Those in this table find something in a log of any format.
ANYWHERE = {
    "-P": [
        (r"\d+", "0:number"), (r"\w+", ""), ("", ""), ("^", ""), ("$", ""), (r"\b", ""),
        (r"\d*", ""), (".*", ""), (".+", ""), ("e", ""), ("(?i)error|warn|get", ""),
        (r"(x?)|(\d)", "1:other 2:number?"), (r"(\w+)[=:](\w+)", "1:word 2:number"),
        (r"(?<key>[a-z]+)\W{1,3}(?<n>\d+)", "key:word n:number"),
        (r"(?<h>\d\d)[:.](?<m>\d\d)(?:[:.](?<s>\d\d))?", "h:number m:number s:number?"),
        (r"(?:(?<n>\d+)[.,:/-])+(?<last>\d+)", "n:number* last:number"),
        (r"^(?:(?<w>\S+) ?){1,4}", "w:word*"), (r"((\w)(\d)?)+", "1:other* 2:other* 3:number*"),
        (r"(\w)\1", "1:other"), (r"\b(?<w>\w+)\W.*?\b\k<w>\b", "w:word"),
        (r"(?<=[ :])(?<n>\d+)(?![\d:])", "n:number"), (r"[a-z]\W\K\w+", ""),
        (r"(?<here>)\d{3}(?<rest>.{0,12})", "here:other rest:text"),
        (r"^(?<head>.*?) (?<tail>.*)$", "head:other tail:text"), (r"(?s)^(.{5}).*(..)$", "1 2"),
        (r"(?<v>\d+)|(?<v>[A-Z]+)", "v:number"), (r"(?<n>\d++)(?>\.(?<f>\d+))?", "n:number f?"),
        (r"(?<odd>[^ -~]+)|(?<end>\S$)", "odd:other? end:other?"), (r"(?m)(\S+)\r?$", "1:word"),
        (r"(?<q>\"[^\"]*\")|(?<n>\d+\.\d+)", "q:quoted? n:decimal?"),
        (r"(?<took>\b[\d.]+(?:ms|us|s|h))\b|\d{3}", "took:duration?"),
        (r"(?<size>\b[\d.]+(?:[KMG]|kB|MiB|B)?)\b", "size"),
    ],
    "-E": [
        ("[0-9]+", "0:number"), ("([a-z]+)[=: ]([0-9a-z]+)", "1:word 2:number"), ("(e*)", "1"),
        ("(([0-9]+)[.:])+([0-9]+)", "1:other* 2:number* 3:number"), (r"(.)\1", "1"),
        ("(e|er|err)(r?or|s)?", "1:word 2:word?"), (r"\<([[:alpha:]]{2,5})\>", "1:word"),
        ("^([^ ]*) (.*)$", "1:other 2:text"), ("((1)|(2)|0)+", "1:number* 2:number* 3:number*"),
    ],
    "-G": [
        (r"\([0-9]\{2\}\)[:.]\([0-9]*\)", "1:number 2:number"), (r"\([a-z]\)\1", "1"), ("o*", ""),
        (r"\(user\|GET\|in\).\(\w*\)", "1:word 2:user"), (r"^\(.\).*\(.\)$", "1 2"),
    ],
    "-F": [("0", ""), (" ", ""), ("12", ""), (".", ""), ("user\nerror\n20", ""), ("er", "")],
    "-k": [
        ("%{INT:n:int}", "n:number"), ("%{NUMBER:x:float}", "x:decimal"),
        ("%{WORD:key}[=:]%{NOTSPACE:value}", "key:word value:other"),
        ("%{IPV4:ip}|%{TIME:clock}", "ip:address? clock:other?"),
        ("%{QS:q}|%{POSINT:n}", "q:quoted? n:number?"),
        ("^%{DATA:head} %{GREEDYDATA:rest}", "head:other rest:text"),
    ],
}

WEB_PATTERNS = [
    ("-P", r'^(?<ip>\S+) .*?\[(?<t>[^]]+)\] "(?<method>\w+) (?<path>\S+)[^"]*" (?<status>\d+) '
     r"(?<bytes>\d+)", "ip:address t:time method path status bytes:number"),
    ("-E", '"([A-Z]+) ([^ ]+) [^"]*" ([0-9]{3}) ([0-9]+)', "1:method 2:path 3:status 4:number"),
    ("-P", r' (?:/(?<part>[^/ ]*))+ HTTP/1.1" (?<status>\d+)', "part:word* status"),
]

# These patterns suit one format each.
TAILORED = {
    "access": WEB_PATTERNS + [
        ("-k", "%{COMBINEDAPACHELOG}", "clientip:address timestamp:time verb:method request:path "
         "response:status bytes:number agent:quoted")],
    "nginx-string": WEB_PATTERNS,
    "apache-string": WEB_PATTERNS,
    "json": [
        ("-P", r'"time": ?"(?<t>[^"]*)".*"level": ?"(?<level>\w+)".*"status": ?(?<status>\d+)',
         "t:time level status"),
        ("-P", r'"msg": ?(?<msg>"(?:[^"\\]|\\.)*")', "msg:quoted")],
    "logfmt": [
        ("-P", r"time=(?<t>\S+) level=(?<level>\w+).* took=(?<took>\S+)(?: size=(?<size>\S+))?",
         "t:time level took:duration size?"),
        ("-k", "status=%{INT:status:int} ip=%{IP:ip}", "status ip:address")],
    "syslog": [
        ("-k", "%{SYSLOGLINE}", "logsource:host program pid:number? message:text"),
        ("-P", r"^(?<t>.*?:\d\d:\S+) (?<host>\S+) (?<program>\w+)(?:\[(?<pid>\d+)\])?: (?<m>.*)",
         "t:time host program pid:number? m:text")],
    "app": [
        ("-k", r" %{LOGLEVEL:level} \[%{WORD:program}\] %{GREEDYDATA:m}",
         "level:LEVEL program m:text"),
        ("-P", r"^(?<t>.*?) (?<level>[A-Z]{4,5}) (?<m>.*)", "t:time level:LEVEL m:text")],
    "cri": [("-k", "^%{TIMESTAMP_ISO8601:t} %{WORD:stream} . %{GREEDYDATA:m}",
             "t:time stream:other m:text")],
    "plain": [("-P", r"(?<t>\d\d\|\S+ \S+) (?<m>.*)", "t:time m:text")],
}


def draw_parse(dice, case):
    format = FORMATS[case.format]
    case.traits.add("parse")
    if case.format in GUESSABLE and dice.chance(0.45):
        case.traits.add("guess")
        case.add("--parse")
    else:
        case.add("--parse=" + format.parse)
    return Source(format.fields, format.parse in ("json", "logfmt"), 0)


def draw_patterns(dice, case):
    if case.format in TAILORED and dice.chance(0.4):
        syntax, *first = dice.choice(TAILORED[case.format])
    else:
        syntax = dice.weighted({"-P": 60, "-E": 15, "-G": 7, "-F": 6, "-k": 12})
        first = dice.choice(ANYWHERE[syntax])
    patterns = [first]
    if dice.chance(0.2):
        patterns += dice.some(ANYWHERE[syntax], 3)
    if syntax != "-P":
        case.add(syntax)
    if dice.chance(0.06):
        case.files["patterns"] = "".join(text + "\n" for text, _ in patterns).encode()
        case.add("-f", "patterns")
    else:
        for text, _ in patterns:
            case.add("-e", text)
    case.patterns = [text for text, _ in patterns]
    for option, probability in (("-i", 0.1), ("-w", 0.06), ("-x", 0.015), ("--first", 0.12),
                                ("--bytes", 0.03), ("--policy=longest", 0.02),
                                ("--engine=" + dice.pick("nfa", "backtrack", "tdfa"), 0.03)):
        if dice.chance(probability):
            case.add(option)
    found = {field.name: field._replace(optional=field.optional or len(patterns) > 1)
             for _, description in patterns for field in fields(description)}
    return Source(list(found.values()) or fields("0:other"), False,
                  "\n".join(case.patterns).count("\n") + 1)


def draw_source(dice, case):
    if dice.modern and FORMATS[case.format].parse and dice.chance(0.52):
        return draw_parse(dice, case)
    return draw_patterns(dice, case)


def draw_field(dice, source, *topics):
    """Picks a field, of one of the topics if there is such, and now and then an unknown one."""
    if dice.chance(0.03 if source.open else 0.004):
        return fields(dice.pick("stauts:status?", "nosuch:word?"))[0]
    return dice.choice([field for field in source.fields if field.topic in topics] or source.fields)


def draw_names(dice, source, most, *topics):
    names = [draw_field(dice, source, *topics).name for _ in range(dice.randint(1, most))]
    return list(dict.fromkeys(names))
