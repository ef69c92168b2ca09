"""Check what meshio makes of the XDMF file of two triangles with a group and a field."""
import sys

import meshio

m = meshio.read(sys.argv[1])
assert m.points.tolist() == [[0, 0], [1, 0], [0, 2], [2, 0], [3, 0], [2, 2]]
assert m.cells_dict["triangle"].tolist() == [[0, 1, 2], [3, 4, 5]]
assert m.cell_data["group_tag"][0].tolist() == [0, 5] and m.field_data["a & b"].tolist() == [5, 2]
assert m.cell_data["v"][0].tolist() == [[1, 2], [3, 4]]
