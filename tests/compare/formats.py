"""The log formats: how each writes an entry and a timestamp, and which fields --parse gives."""

import json
from collections import namedtuple

from values import VALUES, fields


def layouts(*choices):
    return lambda dice, event: dice.choice(choices).format_map(event)


def json_entry(dice, event):
    entry = {"time": event["time"], "level": event["level"], "msg": event["text"],
             "status": int(event["status"]), "ip": event["address"]}
    optional = {
        "user": dice.pick(event["user"], event["user"], None, ""),
        "ms": float(event["decimal"]), "took": event["duration"], "size": event["size"],
        "http": {"method": event["method"], "path": event["path"], "bytes": int(event["number"])},
        "tags": dice.sample(VALUES["word"], dice.randrange(4)),
        "extra": dice.pick(True, False, {}, [1, [2, {"a": None}]], "two\nlines\x01", "007",
                           {"level": "inner", "status": 1}, '","status":999'),
    }
    pairs = list(entry.items()) + [pair for pair in optional.items() if dice.chance(0.8)]
    if dice.chance(0.15):
        dice.shuffle(pairs)
    text = json.dumps(dict(pairs), ensure_ascii=dice.chance(0.3),
                      separators=(", ", ": ") if dice.chance(0.1) else (",", ":"))
    if dice.chance(0.1):
        text = text[:-1] + dice.pick(',"level":"error"}', ',"http.method":"HEAD"}', " } ",
                                     ',"u\\u0073er":"a\\/b"}', ',"ms":1.50E+2}', ',"id":@SERIAL@}')
    return text


def logfmt_entry(dice, event):
    pairs = ["time={time}", "level={level}", "msg={quoted}", "status={status}", "ip={address}"]
    pairs += [pair for pair in ("user={user}", "ms={decimal}", "took={duration}", "size={size}",
                                "path={path}") if dice.chance(0.8)]
    if dice.chance(0.15):
        pairs.append(dice.pick("cached", "user=", 'user=""', "level=error", "id={serial}"))
    if dice.chance(0.15):
        dice.shuffle(pairs)
    event["quoted"] = json.dumps(event["text"], ensure_ascii=False)
    return " ".join(pairs).format_map(event)


COMMON = '{address} - {user} [{time}] "{method} {path} HTTP/1.1" {status} {number}'
COMBINED = COMMON + ' "https://example.org{path}" "{agent}"'
ISO = ["%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%dT%H:%M:%S+01:00"]
WEB = ["%d/%b/%Y:%H:%M:%S +0000", "%d/%b/%Y:%H:%M:%S -0500"]
ACCESS = "client:address user time method path status bytes:number "

# This spelling is not known to the program, so a command needs --time-format to read it.
ODD_STAMP = "%d|%m|%Y %H.%M.%S"

# `parse` is the value of --parse, `stamps` are for strftime, and `start` matches an entry's start.
Format = namedtuple("Format", "parse entry stamps start fields")

FORMATS = {
    "json": Format("json", json_entry, ISO + ["%s"], r"^\{", fields(
        "time level msg:text status ip:address user? ms:decimal? took:duration? size? tags:word* "
        "http.method:method? http.path:path? http.bytes:number? http:other? extra:other?")),
    "logfmt": Format("logfmt", logfmt_entry, ISO, "^[a-z]+=", fields(
        "time level msg:text status ip:address user? ms:decimal? took:duration? size? path? "
        "cached:other?")),
    "access": Format(
        "access",
        layouts(*[COMBINED] * 8, COMMON, COMBINED + " {decimal}",
                '{address} - - [{time}] "\\x16\\x03" 400 - "-" "a \\"b\\""'),
        WEB, "^[0-9]", fields(ACCESS + "protocol:other referrer:path? agent?")),
    "syslog": Format(
        "syslog",
        layouts(*["{time} {host} {program}[{serial}]: {text}"] * 3,
                "{time} {host} {program}: {text}"),
        ["%b %e %H:%M:%S", "%b %e %H:%M:%S", ISO[2]], "^[M2F]",
        fields("time host program pid:number? message:text")),
    "rfc5424": Format(
        "syslog",
        layouts("<34>1 {time} {host} {program} {serial} ID47 - {text}",
                '<165>1 {time} {host} {program} - - [a@1 user="{user}"] {text}'),
        ISO, "^<", fields("time host program pid:number? message:text")),
    "apache-error": Format(
        "apache-error",
        layouts("[{time}] [core:{level}] [pid {serial}] [client {address}:80] AH00126: {text}",
                "[{time}] [mpm_event:{level}] [pid 7:tid 140] {text}"),
        ["%a %b %d %H:%M:%S.%f %Y"], r"^\[", fields("time level message:text pid:number")),
    "nginx-error": Format(
        "nginx-error",
        layouts("{time} [{level}] 7#7: {text}",
                "{time} [{level}] {number}#0: *{serial} {text}, client: {address}, "
                'server: {host}, request: "{method} {path} HTTP/1.1"'),
        ["%Y/%m/%d %H:%M:%S"], "^2", fields("time level message:text pid:number")),
    "glog": Format(
        "glog", layouts(*[mark + "{time} {number} main.go:{status}] {text}" for mark in "IIWE"]),
        ["%m%d %H:%M:%S.%f"], "^[IWE]0", fields("time level:other message:text")),
    "cri": Format(
        "cri", layouts("{time} stdout F {text}", "{time} stderr F {LEVEL} {text}",
                       "{time} stdout P {text}", '{time} stdout F {{"status":{status}}}'),
        ISO[1:2], "^2", fields("time stream:other message:text")),
    "app": Format(
        "app", layouts(*["{time} {LEVEL} [{program}] {text}"] * 4, "{time} {text}"),
        ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M:%S,123", "[%Y-%m-%d %H:%M:%S.%f]", ISO[0],
         "%d-%b-%Y %H:%M:%S", "%s"], "^[0-9[]", fields("time level:LEVEL? message:text")),
    "nginx-string": Format(
        '$remote_addr [$time_local] "$request" $status $body_bytes_sent $request_time $host',
        layouts('{address} [{time}] "{method} {path} HTTP/1.1" {status} {number} '
                "0.{status} {host}"),
        WEB, "^[0-9]", fields("remote_addr:address time_local:time request:text status "
                              "body_bytes_sent:number request_time:decimal host")),
    "apache-string": Format(
        '%h %l %u %t "%r" %>s %b %D "%{User-Agent}i" %{X-Trace-Id}i',
        layouts(COMMON + ' {serial} "{agent}" {word}'), WEB, "^[0-9]",
        fields(ACCESS + "microseconds:number agent x_trace_id:word")),
    "plain": Format(
        None, layouts("{time} {LEVEL} {text}", "{word} {time} {text}", "{text}", "{word}"),
        [ODD_STAMP], "^[0-9]", []),
}

# A guess finds the formats that have a name. The others are format strings, or have no fields.
GUESSABLE = [name for name, format in FORMATS.items() if format.parse and " " not in format.parse]
