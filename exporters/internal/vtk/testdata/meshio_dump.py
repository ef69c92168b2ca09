"""Read files with meshio, and print for each its points, its connectivity and the field T as JSON."""
import json
import sys

import meshio

print(json.dumps([
    {
        "points": m.points.ravel().tolist(),
        "nodes": [p for cells in m.cells for p in cells.data.ravel().tolist()],
        "T": m.point_data["T"].ravel().tolist(),
    }
    for m in map(meshio.read, sys.argv[1:])
]))
