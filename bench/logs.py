"""Seeded logs for the benchmarks. Addresses and domains are those set aside for documentation."""

import gzip
import itertools
import json
import random
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import rules

# A log is drawn at random from this many distinct lines, too many for a branch predictor to learn.
DISTINCT_LINES = 40_000
SMALL_FILES = 2_000

WORDS = """account admin api archive assets blog cache cart catalog checkout config dashboard docs
download events export feed files gallery health images invoice items login metrics news orders
page payment posts profile projects reports search session settings static status tags upload
users version widgets""".split()
USERS = "root admin deploy backup postgres www-data git ubuntu test oracle ann maria lee".split()
RUSSIAN = """и в не на с что по для от при заказ сервер запрос ошибка пользователь файл ответ время
соединение данные получен отправлен сохранён отклонён ожидание проверка завершена успешно повторная
попытка очередь сообщение оплата доставка склад клиент обновление настройки доступ""".split()
RUSSIAN_NAMES = "Москва Казань Самара Иван Мария Ольга Пётр Сибирь Волга Урал".split()
AGENTS = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) "
    "Chrome/{0}.0.{1}.0 Safari/537.36",
    "Mozilla/5.0 (X11; Linux x86_64; rv:{0}.0) Gecko/20100101 Firefox/{0}.0",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 "
    "(KHTML, like Gecko) Version/17.4 Mobile/15E{0} Safari/604.1",
    "Mozilla/5.0 (compatible; ExampleBot/2.1; +https://bot.example.net/about.html)",
    "curl/8.{0}.0",
]


def compact_json(members: dict[str, object]) -> str:
    return json.dumps(members, separators=(",", ":"))


class Writer:
    """Makes up lines, one kind of log to a method."""

    def __init__(self) -> None:
        self.rng = random.Random(7)
        self.now = datetime(2026, 3, 1)

    def common(self, items: Sequence[str]) -> str:
        """One of the items, the earlier ones more often."""
        return items[int(len(items) * self.rng.random() ** 2)]

    def time(self) -> datetime:
        self.now += timedelta(milliseconds=self.rng.randrange(40_000))
        return self.now

    def address(self) -> str:
        return f"{self.common(['198.51.100', '203.0.113', '192.0.2'])}.{self.rng.randrange(255)}"

    def hex(self, digits: int) -> str:
        return f"{self.rng.getrandbits(4 * digits):0{digits}x}"

    def path(self) -> str:
        path = "".join("/" + self.common(WORDS) for _ in range(self.rng.randint(1, 3)))
        endings = ["", "/", ".html", ".png", ".css", f"/{self.rng.randrange(500)}",
                   f"?q={self.common(WORDS)}&page={self.rng.randrange(9)}", f"/{self.hex(24)}",
                   "/xmlrpc.php"]
        return path + self.rng.choices(endings, [300, 100, 150, 200, 80, 100, 60, 8, 1])[0]

    def access(self, path: str = "") -> str:
        rng = self.rng
        verb = rng.choices(["GET", "POST", "HEAD"], [90, 8, 2])[0]
        status = rng.choices([200, 304, 404, 301, 500, 503], [880, 60, 35, 22, 2, 1])[0]
        size = "-" if status == 304 else int(rng.lognormvariate(9, 2))
        referrer = "-" if rng.random() < 0.4 else "https://www.example.com" + self.path()
        agent = self.common(AGENTS).format(rng.randrange(100, 130), rng.randrange(7000))
        return (f'{self.address()} - - [{self.time():%d/%b/%Y:%H:%M:%S} +0000] '
                f'"{verb} {path or self.path()} HTTP/1.1" {status} {size} "{referrer}" "{agent}"')

    def attacked(self) -> str:
        """The access log, with a probe for a weakness in one request of 200."""
        is_probe = self.rng.random() < 0.005
        return self.access(self.path() + self.rng.choice(rules.PROBES) if is_probe else "")

    def event(self) -> dict[str, object]:
        head, request, tail, referrer, _, agent, _ = self.access().split('"')
        (method, path, _), (status, size) = request.split(), tail.split()
        return {
            "time": f"{self.now:%Y-%m-%dT%H:%M:%S}Z", "client": head.split()[0],
            "request": {"method": method, "path": path}, "status": int(status),
            "bytes": int(size.replace("-", "0")), "referrer": referrer, "agent": agent,
        }

    def events(self) -> str:
        """The access log as JSON, in which every line has one shape."""
        return compact_json(self.event())

    def shuffled(self) -> str:
        """As `events`, with the keys in any order."""
        members = list(self.event().items())
        return compact_json(dict(self.rng.sample(members, len(members))))

    def optional(self) -> str:
        """As `events`, with some of ten other keys."""
        extras = {word: self.rng.choice([self.hex(8), self.rng.randrange(999), True, None])
                  for word in WORDS[:10] if self.rng.random() < 0.3}
        return compact_json(extras | self.event())

    def escaped(self) -> str:
        """As `events`, with a message that needs escapes, and each / escaped as PHP does."""
        message = f'"{self.common(RUSSIAN)}" failed\n\tat {self.common(WORDS)}'
        return compact_json(self.event() | {"message": message}).replace("/", "\\/")

    def auth(self) -> str:
        user, pid, now = self.common(USERS), self.rng.randrange(900, 60_000), self.time()
        peer = f"{self.address()} port {self.rng.randrange(1024, 65_535)}"
        message = self.rng.choice([
            f"sshd[{pid}]: Failed password for invalid user {user} from {peer} ssh2",
            f"sshd[{pid}]: Accepted publickey for {user} from {peer} ssh2: RSA {self.hex(16)}",
            f"sshd[{pid}]: Received disconnect from {peer}:11: Bye Bye [preauth]",
            f"sshd[{pid}]: Connection closed by {peer} [preauth]",
            f"sshd[{pid}]: pam_unix(sshd:auth): authentication failure; logname= uid=0 euid=0 "
            f"tty=ssh ruser= rhost={self.address()}  user={user}",
            f"CRON[{pid}]: pam_unix(cron:session): session opened for user {user} by (uid=0)",
            f"CRON[{pid}]: pam_unix(cron:session): session closed for user {user}",
            f"sudo: {user} : TTY=pts/0 ; PWD=/srv ; USER=root ; COMMAND=/usr/bin{self.path()}",
        ])
        return f"{now:%b} {now.day:2} {now:%H:%M:%S} web-{self.rng.randrange(1, 13)} {message}"

    def app(self) -> str:
        rng, topic = self.rng, self.common(WORDS)
        level, message = rng.choices([
            ("INFO", f"Completed load of {topic}-{rng.randrange(50)} with {rng.randrange(9)} "
                     f"segments and end offset {rng.randrange(10**7)} in {rng.randrange(900)} ms"),
            ("INFO", f"Request id={self.hex(8)} user={self.common(USERS)} path={self.path()} "
                     f"took {rng.randrange(2000)}ms"),
            ("DEBUG", f"[Group {topic}] Heartbeat from {self.address()} (epoch {rng.randrange(99)})"
                      f" via {','.join(self.common(WORDS) for _ in range(rng.randint(1, 5)))},"),
            ("WARN", f"Timeout while waiting for {topic}, retry {rng.randrange(1, 6)} of 5"),
            ("ERROR", f"Connection refused: {topic.title()}UnavailableException at {self.path()}"),
        ], [40, 35, 21, 3, 1])[0]
        now = self.time()
        return (f"[{now:%Y-%m-%d %H:%M:%S},{now.microsecond // 1000:03}] {level} {message} "
                f"(com.example.{topic}.{self.common(WORDS).title()}Service)")

    def russian(self) -> str:
        words = (self.common(RUSSIAN_NAMES if self.rng.random() < 0.08 else RUSSIAN)
                 for _ in range(self.rng.randint(4, 16)))
        return f"{self.time():%d.%m.%Y %H:%M} {self.common(RUSSIAN).title()} {' '.join(words)}."


def draw(kind: Callable[[Writer], str], size: int) -> bytes:
    writer = Writer()
    lines = [(kind(writer) + "\n").encode() for _ in range(DISTINCT_LINES)]
    return b"".join(writer.rng.choices(lines, k=size * len(lines) // sum(map(len, lines))))


def write_small_files(folder: Path, log: bytes) -> None:
    folder.mkdir()
    lines = iter(log.splitlines(keepends=True))
    for number in range(SMALL_FILES):
        (folder / f"{number:04}.log").write_bytes(b"".join(itertools.islice(lines, 20)))


def make_pattern_files(folder: Path) -> None:
    for name, lines in rules.pattern_files().items():
        if not (folder / name).exists():
            (folder / name).write_text("\n".join([*lines, ""]))


def make(folder: Path, name: str, size: int) -> Path:
    """The log of that name, of about `size` bytes. One that is in the folder already is kept."""
    path, unfinished = folder / name, folder / "unfinished"
    if path.exists():
        return path
    folder.mkdir(parents=True, exist_ok=True)
    if name == "many":
        write_small_files(unfinished, make(folder, "access.log", size).read_bytes())
    elif name == "crlf.log":
        unfinished.write_bytes(make(folder, "app.log", size).read_bytes().replace(b"\n", b"\r\n"))
    elif name.endswith(".gz"):
        unfinished.write_bytes(gzip.compress(make(folder, path.stem, size).read_bytes(), 4))
    else:
        unfinished.write_bytes(draw(getattr(Writer, path.stem), size))
    return unfinished.rename(path)
