"""Runs tagrep in a tmux window of its own, on a pipe that stays open, and reads the screen.

Usage: live_view.py, in an empty folder.
"""

import os
import subprocess
import time


def tmux(*arguments):
    return subprocess.run(["tmux", "-u", "-f", "/dev/null", "-S", "socket", *arguments], check=True,
                          capture_output=True, encoding="utf-8").stdout


def await_screen(*expected):
    """Waits until the lines of the window and of its history, less their bars, are these."""
    for _ in range(400):
        text = tmux("capture-pane", "-p", "-S", "-")
        lines = [line.rstrip(" ▏▎▍▌▋▊▉█") for line in text.rstrip().splitlines()]
        if lines == list(expected):
            return
        time.sleep(0.05)
    raise AssertionError(f"expected {expected}, got {lines}")


SCRIPT = """trap : INT
before=$(stty -g)
echo above
tagrep --tally '.+' <pipe
echo "status $?"
[ "$before" = "$(stty -g)" ] && echo same
read -r _"""

os.mkfifo("pipe")
tmux("new-session", "-d", "-x", "50", "-y", "12", "sh", "-c", SCRIPT)
try:
    with open("pipe", "w", buffering=1, encoding="utf-8") as pipe:
        pipe.write("a\n\033[2Jb\na\n")
        await_screen("above", "", "2  a", r"1  \x1B[2Jb")
        pipe.write("c\n" * 10 + "d\n" + "e" * 60 + "\n")
        rows = ["10  c", " 2  a", r" 1  \x1B[2Jb", " 1  d", " 1  " + "e" * 32 + "…"]
        await_screen("above", "", *rows)
        pipe.write("".join(f"{letter}\n" for letter in "fghijklm"))
        rows += [f" 1  {letter}" for letter in "fghijklm"]
        await_screen("above", "", *rows[:10], "… 3 more rows")
        tmux("send-keys", "C-c")
        await_screen("above", *rows, "tagrep: interrupted: the counts are partial", "status 130",
                     "same")
    assert tmux("display-message", "-p", "#{cursor_flag}#{wrap_flag}#{alternate_on}") == "110\n"
finally:
    tmux("kill-server")
