"""Runs dvb-convert, with no shell between."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any


class Error(RuntimeError):
    """The program could not do its work. The message names the file, the place and the cause."""


class UsageError(Error):
    """The arguments are wrong, whatever the input holds."""


class Note(UserWarning):
    """Something that the program changed, guessed or could not keep."""


class Report(dict[str, Any]):
    """A command's JSON. If the command drew a picture, a notebook shows that."""

    png: bytes | None = None
    svg: str | None = None

    def _repr_png_(self) -> bytes | None:
        return self.png

    def _repr_svg_(self) -> str | None:
        return self.svg


def find() -> str:
    """Return the program that $DVB_CONVERT names, or else the wheel's, or else the one on the path."""
    own = str(Path(__file__).parent / "bin")
    installed = shutil.which("dvb-convert", path=own) or shutil.which("dvb-convert")
    path = os.environ.get("DVB_CONVERT") or installed
    if not path:
        raise Error("dvb-convert is not installed; install dvb from a wheel, or set DVB_CONVERT")
    return path


def warn(note: str) -> None:
    """Give a note to the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)


def run(arguments: list[str]) -> Report:
    """Return what the program prints. A verdict, as that two results differ, is a report and no error."""
    done = subprocess.run([find(), *arguments], stdin=subprocess.DEVNULL, capture_output=True)
    message = []
    for line in done.stderr.decode(errors="replace").splitlines():
        if line.startswith("note: "):
            warn(line.removeprefix("note: "))
        else:
            message.append(line.removeprefix("dvb-convert: "))
    if done.returncode == 0 or done.returncode == 1 and done.stdout.startswith(b"{"):
        return Report(json.loads(done.stdout or b"{}"))
    usage = [i for i, line in enumerate(message) if line.startswith("Usage: ")]
    if usage:
        raise UsageError("\n".join(message[: usage[0]]))
    raise Error("\n".join(message) or f"dvb-convert ended with the status {done.returncode}")


def main() -> None:
    """Be the command dvb-convert."""
    if os.name == "nt":
        sys.exit(subprocess.call([find(), *sys.argv[1:]]))
    os.execv(find(), sys.argv)
