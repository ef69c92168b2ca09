"""`write PATH` makes an archive as a user would. `check PATH PATH` reads dvb's copy, and one with a mesh."""
import sys

import h5py
import numpy as np

edges = [[1, 2], [0, 1], [0, 2]]
transport = (np.arange(12).reshape(3, 2, 2) + 1j * np.eye(2)).astype("c8")
cochains = {"w": (1, "scalar", np.array([1, 2, 3], "f2")),
            "é.s": (0, "vector", np.arange(6, dtype=">i2").reshape(3, 2)),
            "F": (2, "hom", transport[1:2] @ transport[0] - transport[2])}

if sys.argv[1] == "write":
    with h5py.File(sys.argv[2], "w", libver="latest") as f:
        f.attrs["dvb_format"] = np.int8(1)
        f["points"] = np.eye(3, dtype=">f4")
        f["simplices/1"] = np.array(edges, "u8")
        f["simplices/2"] = [[0, 1, 2]]
        f.create_dataset("transport", data=transport, chunks=(1, 2, 1), compression="gzip", shuffle=True)
        for (name, (degree, kind, values)), spell in zip(cochains.items(), [str, str.encode, np.bytes_]):
            f["cochains/" + name] = values
            f["cochains/" + name].attrs.update(degree=np.uint16(degree), kind=spell(kind))
else:
    with h5py.File(sys.argv[2]) as f:
        assert f.attrs["dvb_format"] == 1
        assert np.array_equal(f["points"], np.eye(3))
        assert f["simplices/1"][()].tolist() == edges and f["simplices/2"][()].tolist() == [[0, 1, 2]]
        assert f["transport"].dtype == complex and np.array_equal(f["transport"], transport)
        assert f["transport"].chunks is None
        assert set(f["cochains"]) == set(cochains)
        for name, (degree, kind, values) in cochains.items():
            stored = f["cochains"][name]
            assert dict(stored.attrs) == {"degree": degree, "kind": kind} and np.array_equal(stored, values)
    with h5py.File(sys.argv[3]) as f:
        mesh = f["mesh"]
        assert list(mesh["type_names"].asstr()[()][mesh["types"]]) == ["triangle", "tetra", "polyhedron"]
        assert [g.attrs["name"] for g in mesh["groups"].values()] == ["in/out", "pièce", "tip"]
        assert mesh["cell_fields/pair/values"][()].tolist() == [[1, 2], [3, 4], [5, 6]]
