"""Spells Python's values as the program's arguments."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._mesh import Mesh, from_meshio, save


def is_mesh(value: Any) -> bool:
    is_foreign = hasattr(value, "cell_sets") or hasattr(value, "cast_to_unstructured_grid")
    return is_foreign or isinstance(value, Mesh)


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or isinstance(value, np.ndarray) and value.ndim > 0


class Arguments:
    """Makes the arguments of one run. Meshes and long lists of points become files in a folder."""

    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)
        self.files = 0

    def new_file(self, stem: str, extension: str) -> Path:
        self.files += 1
        return self.folder / f"{stem}{self.files}{extension}"

    def word(self, value: Any) -> str:
        """Spell a text, a number, a path or a mesh. A list is a vector of a formula."""
        if isinstance(value, os.PathLike):
            return str(os.fspath(value))
        if is_list(value):
            return "[" + ", ".join(map(self.word, value)) + "]"
        if not is_mesh(value):
            return str(value)
        if hasattr(value, "cast_to_unstructured_grid"):
            path = self.new_file("mesh", ".vtu")
            value.cast_to_unstructured_grid().save(path)
        else:
            path = self.new_file("mesh", ".npz")
            save(value if isinstance(value, Mesh) else from_meshio(value), path)
        return str(path)

    def flags(self, keywords: Mapping[str, Any]) -> list[str]:
        """Spell over_time="max" as --over-time=max, and from_=x as --from=x."""
        spelled = []
        for keyword, value in keywords.items():
            flag = "--" + keyword.rstrip("_").replace("_", "-")
            if isinstance(value, (bool, np.bool_)) or value is None:
                spelled += [flag] if value else []
            else:
                spelled += [f"{flag}={word}" for word in self.values(flag, value)]
        return spelled

    def values(self, flag: str, value: Any) -> list[str]:
        """Return the value of each time that a flag is given."""
        if isinstance(value, Mapping):
            return [f"{name}={self.word(entry)}" for name, entry in value.items()]
        if not is_list(value):
            return [self.word(value)]
        is_spelled = any(isinstance(entry, (str, os.PathLike)) for entry in value)
        if flag == "--map":
            return [self.word(value)]
        if flag == "--line" and not is_spelled:
            return [":".join(",".join(map(str, part)) if is_list(part) else str(part) for part in value)]
        if flag == "--at" and not is_spelled:
            path = self.new_file("points", ".csv")
            np.savetxt(path, np.atleast_2d(value), fmt="%.17g", delimiter=",")
            return [str(path)]
        return [self.word(entry) for entry in value]
