"""How tagrep and each of its peers would be asked to do a workload."""

import re
import shlex
import shutil
from dataclasses import dataclass, field

PEERS = ["rg", "grep", "ugrep", "pcre2grep", "sed", "mawk", "jq", "duckdb"]
COUNT_AND_SORT = ("LC_ALL=C sort | uniq -c | LC_ALL=C sort -s -k1,1nr | "
                  "sed -E 's/^ *([0-9]+) /\\1\\t/'")


@dataclass
class Workload:
    name: str
    kind: str
    log: str
    pattern: str = ""
    template: str = ""
    flags: list[str] = field(default_factory=list)
    ours: list[str] = field(default_factory=list)  # tagrep's own way, if it has one
    rivals: dict[str, str] = field(default_factory=dict)  # shell commands on the log LOG
    megabytes: int = 0  # if the usual size would take the peers too long
    piped: bool = False
    sql: str = ""  # for DuckDB, on the log LOG
    approximate: bool = False  # the rivals do a like job, whose output is not compared

    def arguments(self) -> list[str]:
        return [*self.flags, *(["-e", self.pattern] if self.pattern else [])]

    def template_as(self, group: str) -> str:
        """With each group's number put in the place of the # in `group`."""
        return re.sub(r"\$(\d)", lambda found: group.replace("#", found[1]), self.template)

    def on_input(self, words: list[str]) -> str:
        if self.piped:
            return f"cat {self.log} | {shlex.join(words)}"
        return f"{shlex.join(words)} {self.log}{'/*' if self.log == 'many' else ''}"


def tagrep_command(program: str, work: Workload, cpu: str = "", *options: str) -> str:
    """With `cpu`, the command caps tagrep's vector instructions at those."""
    modes = {"extract": ["-p"], "rewrite": ["-W"], "tally": ["--tally", "-p"]}
    usual = [*modes[work.kind], work.template] if work.kind in modes else []
    words = work.ours or [*usual, *work.arguments()]
    first = 1 if words[0] == "--sed" else 0
    command = work.on_input([program, *words[:first], *options, *words[first:]])
    return f"export TAGREP_CPU={cpu}; {command}" if cpu else command


def missing_peers() -> list[str]:
    return [name for name in PEERS if not shutil.which(name)]


def search_peers(work: Workload) -> dict[str, list[str]]:
    if work.log.endswith(".gz"):
        return {"rg": ["rg", "-z"], "ugrep": ["ugrep", "-z"], "zgrep": ["zgrep", "-E"]}
    if "-F" in work.flags:
        return {"rg": ["rg"], "grep": ["grep"], "ugrep": ["ugrep"]}
    in_order = ["-j1"] if work.log == "many" else []
    # In a virtual machine, mapping a file may be faster than reading it, or several times slower.
    return {"rg -P": ["rg", "-P", *in_order], "rg": ["rg", *in_order],
            "rg --no-mmap": ["rg", "--no-mmap", *in_order], "grep": ["grep", "-E"],
            "grep -P": ["grep", "-P"], "ugrep": ["ugrep", *(["-J1"] if in_order else [])]}


def template_peers(work: Workload) -> dict[str, list[str]]:
    rewrites = work.kind == "rewrite"
    ripgrep = ["rg", "--passthru" if rewrites else "-o", "-r", work.template_as("${#}")]
    fields = work.template_as("%#")
    peers = {"rg -P": [*ripgrep, "-P"], "rg": ripgrep}
    if rewrites:
        return peers | {"ugrep": ["ugrep", "-P", "-y", f"--replace={fields}"]}
    return peers | {"ugrep": ["ugrep", "-P", f"--format={fields}%~"],
                    "pcre2grep": ["pcre2grep", "-O", work.template]}


def peer_commands(work: Workload) -> dict[str, str]:
    """By label, for the peers that are installed. Not all will give the same output."""
    duckdb = shlex.join(["duckdb", "-list", "-noheader", "-separator", "\t", "-c", work.sql])
    if rivals := work.rivals | ({"duckdb": duckdb} if work.sql else {}):
        return {label: command.replace("LOG", work.log) for label, command in rivals.items()
                if shutil.which(command.split()[0])}
    starts = search_peers(work) if work.kind == "search" else template_peers(work)
    words = {label: [*start, *work.arguments()] for label, start in starts.items()}
    if work.kind == "rewrite":
        posix, groups = work.pattern.replace("\\d", "[0-9]"), work.template_as("\\#")
        words["sed"] = ["sed", "-E", f"s\x01{posix}\x01{groups}\x01g"]
    if work.kind == "script":
        words = {"sed": ["sed", *work.ours[1:]]}
    pipe = f" | {COUNT_AND_SORT}" if work.kind == "tally" else ""
    return {label: work.on_input(command) + pipe
            for label, command in words.items() if shutil.which(command[0])}
