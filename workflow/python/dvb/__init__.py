"""Convert finite-element meshes and results, and ask them anything.

Each command of dvb-convert is a function here, with its flags as keywords, that returns its JSON as a dict.
An input is a path, or a mesh of dvb, meshio or PyVista. Errors are exceptions, and notes are warnings.
"""

from ._commands import (
    check,
    cohomology,
    convert,
    diff,
    estimate,
    example,
    formats,
    info,
    integrate,
    matrix,
    picture,
    probe,
    quality,
    read,
    solve,
    spectrum,
    study,
    write,
)
from ._mesh import Mesh
from ._program import Error, Note, Report, UsageError

__all__ = [
    "Error", "Mesh", "Note", "Report", "UsageError",
    "check", "cohomology", "convert", "diff", "estimate", "example", "formats", "info", "integrate",
    "matrix", "picture", "probe", "quality", "read", "solve", "spectrum", "study", "write",
]
