"""Times MEDCoupling's P0P0 remapping of the cell values in one .npz to the tetrahedra of another.

usage: medcoupling_remap.py SOURCE.npz TARGET.npz ANSWER.npy
"""
import json
import sys
import time
from typing import Any

import medcoupling as mc
import numpy as np


def build(arrays: Any) -> Any:
    m = mc.MEDCoupling1SGTUMesh("mesh", mc.NORM_TETRA4)
    m.setCoords(mc.DataArrayDouble(arrays["points"].copy()))
    m.setNodalConnectivity(mc.DataArrayInt(arrays["cells"].ravel().tolist()))
    return m.buildUnstructured()


source, target = np.load(sys.argv[1]), build(np.load(sys.argv[2]))
field = mc.MEDCouplingFieldDouble(mc.ON_CELLS)
field.setMesh(build(source))
field.setArray(mc.DataArrayDouble(source["values"].copy()))
field.setNature(mc.IntensiveMaximum)
start = time.perf_counter()
remapper = mc.MEDCouplingRemapper()
remapper.prepare(field.getMesh(), target, "P0P0")
values = remapper.transferField(field, np.nan).getArray()
seconds = time.perf_counter() - start
np.save(sys.argv[3], values.getValues())
print(json.dumps({"seconds": seconds, "answer": sys.argv[3]}))
