"""Builds the wheel of the package dvb, with the program in it: for pip, or as `build_wheel.py FOLDER`.

A wheel is a zip file with three texts, so this needs Go and no package of Python's.
"""

from __future__ import annotations

import base64
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
VERSION = "0.1.0"
METADATA = f"""\
Metadata-Version: 2.1
Name: dvb
Version: {VERSION}
Summary: Convert finite-element meshes and results, and ask them anything
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy
"""


def program() -> bytes:
    """Compile dvb-convert."""
    if not shutil.which("go"):
        raise SystemExit("Building dvb needs Go 1.26 or later. A wheel from `make wheel` needs none.")
    flags = "-s -w"
    if shutil.which("git"):
        commit = subprocess.run(["git", "describe", "--tags", "--always"], cwd=ROOT, capture_output=True)
        flags += " -X main.version=" + commit.stdout.decode().strip()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "dvb-convert")
        command = ["go", "build", "-trimpath", "-ldflags", flags, "-o", str(path), "./cmd/dvb-convert"]
        subprocess.run(command, cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        return path.read_bytes()


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """Write the wheel, and return its name. This is the hook of PEP 517."""
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    info, executable = f"dvb-{VERSION}.dist-info", "dvb/bin/dvb-convert" + (".exe" if os.name == "nt" else "")
    files = {f"dvb/{path.name}": path.read_bytes() for path in sorted(HERE.glob("dvb/*")) if path.is_file()}
    files[executable] = program()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\ndvb-convert = dvb._program:main\n"
    records = "".join(record(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()

    wheel_name = f"dvb-{VERSION}-{tag}.whl"
    os.makedirs(wheel_directory, exist_ok=True)
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == executable else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
