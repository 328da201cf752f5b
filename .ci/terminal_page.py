"""Runs a command on a pseudo-terminal, and prints the terminal's screen as an HTML page.

Usage: terminal_page.py TEXT COMMAND...

The page shows the screen at the first moment when a complete line contains TEXT.
"""

import contextlib
import html
import os
import pty
import re
import shlex
import subprocess
import sys
import termios

ROWS, COLUMNS = 40, 100
# An escape sequence with its argument and its letter, or else one character.
TOKEN = re.compile(r"\x1b\[([0-9;?]*)([A-Za-z])|(.)", re.DOTALL)
# Each class `sN` is the look of the terminal's style number N.
PAGE_HEAD = """<!doctype html>
<meta charset="utf-8">
<style>
  body { margin: 14px 16px; background: #0d1117; color: #d8dee4; }
  pre { margin: 0; font: 14px/19px "DejaVu Sans Mono", monospace; }
  .s1 { font-weight: bold; }
  .s2 { opacity: 0.6; }
  .s31 { color: #ff7b72; }
  .s32 { color: #56d364; }
  .s33 { color: #e3b341; }
  .s34 { color: #58a6ff; }
  .s36 { color: #56d4dd; }
</style>
"""

# For each character of a line, the character and its CSS classes.
Line = list[tuple[str, str]]


def capture(command: list[str]) -> str:
    """Return everything that the command writes to its terminal."""
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (ROWS, COLUMNS))
    environment = {**os.environ, "TERM": "xterm-256color"}
    environment.pop("NO_COLOR", None)
    output = b""
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal, env=environment):
        os.close(terminal)
        # Linux reports the end of the output as an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(reader, 4096):
                output += chunk
    return output.decode()


def screen_showing(text: str, output: str) -> list[Line]:
    """Play the output until the cursor leaves a line that contains the text."""
    screen: list[Line] = [[] for _ in range(ROWS)]
    row, column, style = 0, 0, ""
    for argument, letter, character in TOKEN.findall(output):
        if character == "\r":
            if text in "".join(shown for shown, _ in screen[row]):
                return screen[: row + 1]
            column = 0
        elif character == "\n":
            row += 1
            screen.append([])
        elif character:
            if column == COLUMNS:
                row, column = row + 1, 0
            screen[row] += [(" ", "")] * (column + 1 - len(screen[row]))
            screen[row][column] = (character, style)
            column += 1
        elif letter == "m":
            for number in argument.split(";"):
                style = "" if number in ("", "0") else f"{style} s{number}"
        elif letter in ("A", "B"):
            row += int(argument or 1) * (-1 if letter == "A" else 1)
        elif letter == "K":
            del screen[row][0 if argument == "2" else column :]
        else:
            sys.exit(f"the escape sequence ESC[{argument}{letter} is not supported")
    sys.exit(f"no line of the terminal contained {text!r}; the output was:\n{output}")


def markup(line: Line) -> str:
    """Return one line as HTML."""
    return "".join(f'<span class="{style}">{html.escape(shown)}</span>' for shown, style in line)


def main() -> None:
    """Print the page for the command line's arguments."""
    text, *command = sys.argv[1:]
    screen = screen_showing(text, f"$ {shlex.join(command)}\r\n{capture(command)}")
    print(PAGE_HEAD + "<pre>" + "\n".join(map(markup, screen)) + "</pre>")


if __name__ == "__main__":
    main()
