"""The values that logs are made of, by topic. Conditions draw theirs from the same lists."""

from collections import namedtuple

# Logs start near this instant, 2025-03-01T12:00:00Z. Their files are dated a month later.
START = 1740830400
MODIFIED = START + 31 * 86400

VALUES = {
    "address": ["192.0.2.7", "192.0.2.7", "192.0.2.10", "10.0.0.1", "10.1.2.3", "198.51.100.4",
                "203.0.113.250", "2001:db8::1"],
    "user": ["ann", "ann", "bob", "root", "deploy", "José", "Ann", "-"],
    "method": ["GET", "GET", "GET", "POST", "PUT", "DELETE"],
    "path": ["/", "/", "/index.html", "/api/v1/users/42", "/api/v1/users/7/cart", "/static/app.css",
             "/search?q=caf%C3%A9+au%20lait&page=2", "/a,b;c=d", "/login?next=%2Fhome%zz"],
    "status": ["200", "200", "200", "201", "301", "404", "404", "500", "502", "503"],
    "number": ["0", "1", "7", "42", "512", "1024", "2326", "99999", "1048576"],
    "decimal": ["0.001", "0.250", "1.5", "12", "-3.25", "1e3", "250.75", "0", "1234567.125"],
    "size": ["512B", "1K", "1.5M", "20kB", "3MiB", "2G", "100", "0"],
    "duration": ["250ms", "1.5s", "1m30s", "80us", "12ms", "2h", "3s", "900ns"],
    "level": ["info", "info", "info", "warn", "error", "error", "debug"],
    "host": ["web1", "web1", "web2", "db-1.example.org"],
    "program": ["sshd", "sshd", "cron", "kernel", "shop"],
    "agent": ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64)", "Go-http-client/1.1", "-", "=cmd"],
    "word": ["db", "slow", "cache", "retry", "eu", "naïve"],
}

# In a message, {serial} becomes a number that differs from line to line.
MESSAGES = [
    "request {serial} done in {duration}", "user {user} logged in from {address}",
    "Failed password for {user} from {address} port {number} ssh2",
    "connection to {host}:5432 timed out after {duration}", "wrote {size} to /var/tmp/{word}.dat",
    "job id={serial} user={user} took={duration} size={size}", "cache miss for key {word}:{serial}",
    'said "hello, world" to {user}', "ids {number},{number},{serial} tags [{word} {word}]",
    "disk is is full full", "café ÉCOLE straße Привет 日本語 😀", "path C:\\temp\\new\tnext",
    "=SUM(A1) it's {decimal}%", "retry {number} of 5: ERROR {status}", "ok",
]

# A field that a command can name. The topic is a key of VALUES, or else text, time or other. An
# optional field is missing from some lines, and a repeated one may have several values.
Field = namedtuple("Field", "name topic optional repeated")


def fields(description):
    """Reads a list such as `ms:decimal? tags:word*`. The topic defaults to the name."""
    result = []
    for word in description.split():
        name, _, topic = word.rstrip("?*").partition(":")
        result.append(Field(name, topic or name, word[-1] in "?*", word[-1] == "*"))
    return result


class Event(dict):
    """The values of one entry of a log, each drawn when it is first asked for."""

    def __init__(self, dice):
        super().__init__(serial="@SERIAL@", time="@TIME@")
        self.dice = dice

    def __missing__(self, topic):
        if topic == "text":
            self[topic] = self.dice.choice(MESSAGES).format_map(self)
        elif topic == "LEVEL":
            self[topic] = self["level"].upper()
        else:
            self[topic] = self.dice.choice(VALUES[topic])
        return self[topic]
