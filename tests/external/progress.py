"""Runs `parse` with a terminal as its standard error, and holds back the end of its input until something shows there.

Prints what the terminal was sent. The output of `parse` goes to the file `tree`.
"""

import contextlib
import os
import pty
import subprocess
import sys

tokens = subprocess.run(["lex", "p.c"], check=True, stdout=subprocess.PIPE).stdout
screen, terminal = pty.openpty()
with open("tree", "wb") as tree:
    parse = subprocess.Popen(["parse"], stdin=subprocess.PIPE, stdout=tree, stderr=terminal)
os.close(terminal)
parse.stdin.write(tokens[:-10])
parse.stdin.flush()
shown = b""
while b"line" not in shown:
    shown += os.read(screen, 1024)
parse.communicate(tokens[-10:])
# Linux ends a terminal with an error.
with contextlib.suppress(OSError):
    while more := os.read(screen, 1024):
        shown += more
sys.stdout.buffer.write(shown)
sys.exit(parse.returncode)
