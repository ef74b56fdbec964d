"""Runs the ```console blocks of Markdown pages, and compares what they print with what they show.

A command starts with "$ " and goes on while its line ends in a backslash or a bar. Each block gets
a shell, in a scratch folder that looks like the source root: it has examples/ and ./tagrep.
Usage: transcripts.py SOURCE PAGE..., with tagrep on the PATH.
"""

import difflib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```console\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*[\\|]\n)*.*\n)", re.M)
OPTIONAL_TOOLS = ["jq", "parallel"]
OPTIONAL_FORMATS = ["gzip", "zstd", "xz", "bzip2"]


def replay(block: str, source: Path) -> str:
    """Gives the block as it would read today."""
    commands = COMMAND.findall(block)
    script = "".join(f"(s=$?; printf '\\0'; exit $s)\n{command}" for command in commands)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").mkdir()
        for log in (source / "examples").iterdir():
            shutil.copyfile(log, Path(folder, "examples", log.name))
        Path(folder, "tagrep").symlink_to(Path(shutil.which("tagrep") or "tagrep").absolute())
        output = subprocess.run(["bash", "-c", script], cwd=folder, stdin=subprocess.DEVNULL,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    printed = output.decode(errors="backslashreplace").split("\0")[1:]
    return "".join(f"$ {command}{text}" for command, text in zip(commands, printed))


def main() -> int:
    source, checked, failed = Path(sys.argv[1]), 0, 0
    lacking = [tool for tool in OPTIONAL_TOOLS if shutil.which(tool) is None]
    version = subprocess.run(["tagrep", "--version"], stdout=subprocess.PIPE, text=True).stdout
    lacking += [name for name in OPTIONAL_FORMATS if name not in version]
    for page in sys.argv[2:]:
        for block in BLOCK.findall(Path(page).read_text(encoding="utf-8")):
            if any(re.search(rf"\b{tool} ", block) for tool in lacking):
                continue
            replayed = replay(block, source)
            checked += 1
            failed += replayed != block
            sys.stdout.writelines(difflib.unified_diff(
                block.splitlines(True), replayed.splitlines(True), page, "what it prints"))
    print(f"{checked} blocks, {failed} differ")
    return 1 if failed > 0 or checked == 0 else 0


if __name__ == "__main__":
    sys.exit(main())
