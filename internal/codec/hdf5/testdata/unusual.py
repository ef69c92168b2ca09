"""Write unusual.h5, with what h5py can store and our writer does not, into the folder given."""
import os
import sys

import h5py
import numpy as np

os.chdir(sys.argv[1])
with h5py.File("other.h5", "w") as f:
    f["g/x"] = [1.0, 2.0, 3.0]
np.arange(3.0).tofile("raw.bin")

with h5py.File("unusual.h5", "w", userblock_size=1024) as f:
    for dtype in ["i1", "u1", ">i2", "u2", "i4", ">u4", ">i8", "u8", "f2", ">f4", "f8", "longdouble"]:
        f.create_dataset("numbers/" + dtype, data=np.array([0, 1, 100], dtype), chunks=(2,),
                         compression="gzip", shuffle=True, fletcher32=True)
    f["numbers/link"] = h5py.SoftLink("/numbers/f8")
    f.create_dataset("numbers/array", (1,), np.dtype("3i2"))[0] = [0, 1, 100]
    f["complex/64"] = np.array([1 - 2j], "c8")
    f["complex/big"] = np.array([1 - 2j], ">c16")
    f["complex/matlab"] = np.array([(-2, 1)], [("imag", "f8"), ("real", "f4")])
    f.attrs.update({"str": "héllo", "bytes": "héllo".encode(), "fixed": np.array("héllo".encode(), "S20"),
                    "list": ["héllo"], "true": True, "uint8": np.uint8(1), "float": 1.0, "one": [1]})

    f["external"] = h5py.ExternalLink("other.h5", "/g")
    f["indirect"] = h5py.SoftLink("/external/x")
    f["loop"] = h5py.SoftLink("/loop")
    f.create_dataset("stored", (3,), "f8", external=[("raw.bin", 0, 24)])
    layout = h5py.VirtualLayout((3,), "f8")
    layout[:] = h5py.VirtualSource("other.h5", "/g/x", (3,))
    f.create_virtual_dataset("virtual", layout)
    f.create_dataset("lzf", data=np.arange(50000) // 3 % 700, chunks=(9000,),
                     compression="lzf", shuffle=True, fletcher32=True)
    f.create_dataset("foreign", (3,), compression=32015, allow_unknown_filter=True)
    f.create_dataset("unwritten", (10**9, 3), "f8")
    f.create_dataset("bomb", (2**31, 2**31), "f8", chunks=(8, 8), compression="gzip")
    f.create_dataset("hollow", (2**62, 0), "f8")
