#!/usr/bin/env python3
"""Runs the README's picture in a pseudo-terminal, and draws what came out as SVG.

From the source root: tools/screenshot.py >docs/images/terminal.svg
"""

import html
import os
import pty
import re
import subprocess
import termios

COMMANDS = [
    r"""tagrep -m3 'Failed password for (\w+) from (\S+)' examples/auth.log""",
    "tagrep --parse --group-by=path --calc=p95:bytes,distinct:client --tally=5 examples/access.log",
    "tagrep --every=15s -i 'warn|error' examples/app.log",
]
COLUMNS, CELL, ROW, MARGIN = 100, 8.4, 19, 14
PLAIN = "#d8dee9"
COLOURS = {"31": "#ff7b72", "32": "#7ee787", "33": "#e3b341", "34": "#79c0ff", "35": "#d2a8ff",
           "36": "#56d4dd"}


def on_terminal(command: str) -> str:
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, COLUMNS))
    environment = {"PATH": f"{os.getcwd()}:{os.defpath}", "TERM": "xterm", "LANG": "C.UTF-8"}
    subprocess.run(f"{command}; printf '\\4'", shell=True, stdout=theirs, stderr=theirs,
                   env=environment, check=True)
    output = b""
    while not output.endswith(b"\4"):
        output += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    return output[:-1].decode()


def draw_line(line: str, y: int) -> str:
    """Each run of one colour is placed by its column, since fonts differ in width."""
    spans, column, colour = [], 0, PLAIN
    for codes, text in re.findall(r"(?:\x1b\[([\d;]*)m(?:\x1b\[K)?|^)([^\x1b]*)", line):
        colour = COLOURS.get(codes.split(";")[-1], PLAIN)
        if text:
            spans.append(f'<text x="{MARGIN + CELL * column:.1f}" y="{y}" fill="{colour}" '
                         f'textLength="{CELL * len(text):.1f}">{html.escape(text)}</text>')
        column += len(text)
    return "".join(spans)


def main() -> None:
    lines = [line for command in COMMANDS
             for line in [f"\x1b[32m$\x1b[m {command}", *on_terminal(command).splitlines(), ""]]
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{2 * MARGIN + CELL * COLUMNS:.0f}" '
          f'height="{ROW * len(lines) + MARGIN}" font-family="monospace" font-size="14" '
          'xml:space="preserve" style="white-space: pre">\n'
          '<rect width="100%" height="100%" rx="6" fill="#161b22"/>')
    for number, line in enumerate(lines, 1):
        print(draw_line(line, ROW * number + MARGIN // 2))
    print("</svg>")


if __name__ == "__main__":
    main()
