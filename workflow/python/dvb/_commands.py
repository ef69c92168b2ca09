"""The commands. Their keywords are the flags that `dvb-convert COMMAND --help` lists.

A list repeats a flag, a dict gives NAME=VALUE for each entry, and True gives a flag that has no value.
"""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any, Union

from ._arguments import Arguments
from ._mesh import Mesh, load
from ._program import Report, run

File = Union[str, os.PathLike[str]]
#: A path, or a mesh of dvb, meshio or PyVista. With parts=PATTERN it is None.
Source = Any


def _command(name: str, positional: list[Any], keywords: dict[str, Any], output: Any = None) -> Report:
    with tempfile.TemporaryDirectory(prefix="dvb-") as folder:
        arguments = Arguments(folder)
        words = [arguments.word(value) for value in positional if value is not None]
        report = run([*([name, "--json"] if name else []), *arguments.flags(keywords), "--", *words])
    path = Path(output or keywords.get("output") or "")
    if path.suffix.lower() == ".png" and path.is_file():
        report.png = path.read_bytes()
    elif path.suffix.lower() == ".svg" and path.is_file():
        report.svg = path.read_text(encoding="utf-8")
    return report


def convert(source: Source, output: File, /, **flags: Any) -> Report:
    """Write a source in the format that the extension of output names."""
    return _command("", [source, output], flags, output)


def read(source: Source, /, **flags: Any) -> Mesh:
    """Return one time step, as a conversion with the same flags would write it."""
    with tempfile.TemporaryDirectory(prefix="dvb-") as folder:
        path = Path(folder, "mesh.npz")
        convert(source, path, **flags)
        return load(path)


def write(path: File, mesh: Source, /, **flags: Any) -> None:
    """Write a mesh in the format that the extension of path names."""
    convert(mesh, path, **flags)


def picture(source: Source, /, **flags: Any) -> Report:
    """Draw a source for a notebook. The attribute png of the result has the bytes."""
    with tempfile.TemporaryDirectory(prefix="dvb-") as folder:
        return convert(source, Path(folder, "picture.png"), **flags)


def info(source: Source, /, **flags: Any) -> Report:
    """Tell what a source holds."""
    return _command("info", [source], flags)


def quality(source: Source, /, **flags: Any) -> Report:
    """Judge the cells of a mesh."""
    return _command("quality", [source], flags)


def integrate(source: Source, /, *expressions: str, **flags: Any) -> Report:
    """Take totals: integrals, fluxes, sums and extremes."""
    return _command("integrate", [source, *expressions], flags)


def probe(source: Source, /, *expressions: str, **flags: Any) -> Report:
    """Evaluate formulas at=points, along line=(start, end, count), or at the nodes of a group."""
    return _command("probe", [source, *expressions], flags)


def diff(a: Source, b: Source, /, **flags: Any) -> Report:
    """Compare two results. The key "equal" has the verdict."""
    return _command("diff", [a, b], flags)


def estimate(source: Source, field_name: str, /, **flags: Any) -> Report:
    """Estimate the error of a field's gradient."""
    return _command("estimate", [source, field_name], flags)


def study(*levels: Source, **flags: Any) -> Report:
    """Measure errors and orders of convergence."""
    return _command("study", list(levels), flags)


def solve(mesh: Source, /, **flags: Any) -> Report:
    """Solve a boundary-value problem."""
    return _command("solve", [mesh], flags)


def spectrum(source: Source, /, **flags: Any) -> Report:
    """Find the lowest modes of a Laplacian."""
    return _command("spectrum", [source], flags)


def cohomology(source: Source, /, **flags: Any) -> Report:
    """Find the cohomology of a flat bundle."""
    return _command("cohomology", [source], flags)


def check(source: Source, /, **flags: Any) -> Report:
    """Test the exact identities of the calculus, and describe the bundle."""
    return _command("check", [source], flags)


def matrix(source: Source, output: File, /, **flags: Any) -> Report:
    """Write an operator as a Matrix Market file."""
    return _command("matrix", [source, output], flags)


def example(name: str | None = None, /, **flags: Any) -> Report:
    """List the examples, or write one into the working folder and run it."""
    return _command("example", [name], flags)


def formats() -> Report:
    """List the formats that are read and written."""
    return _command("formats", [], {})
