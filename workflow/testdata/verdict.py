"""Prints as JSON what vtkMeshQuality makes of each cell of a .vtu, under the names of dvb's measures."""
import json
import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

SURFACE = {"aspect_ratio": "AspectRatio", "min_angle": "MinAngle", "max_angle": "MaxAngle", "size": "Area"}
SOLID = {"size": "Volume", "equiangle_skew": "EquiangleSkew"}
SHAPES = {
    "triangle": ("Triangle", SURFACE),
    "quad": ("Quad", SURFACE),
    "tetra": ("Tet", {"aspect_ratio": "AspectRatio", "size": "Volume"}),
    "hexahedron": ("Hex", {"aspect_ratio": "MaxEdgeRatio", **SOLID}),
    "wedge": ("Wedge", {"aspect_ratio": "EdgeRatio", "size": "Volume"}),
    "pyramid": ("Pyramid", {"size": "Volume"}),
}


def measured(grid, prefix, measure):
    quality = vtkMeshQuality()
    quality.SetInputData(grid)
    getattr(quality, f"Set{prefix}QualityMeasureTo{measure}")()
    quality.Update()
    return vtk_to_numpy(quality.GetOutput().GetCellData().GetArray("Quality")).copy()


found = {}
for shape, (prefix, measures) in SHAPES.items():
    reader = vtkXMLUnstructuredGridReader(file_name=f"{sys.argv[1]}/{shape}.vtu")
    reader.Update()
    grid = reader.GetOutput()
    measures = {"scaled_jacobian": "ScaledJacobian", **measures}
    found[shape] = {name: measured(grid, prefix, measure).tolist() for name, measure in measures.items()}
    if shape == "tetra":
        corners, angles = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4), []
        for _ in range(3):
            corners[:] = corners[:, [0, 2, 3, 1]]
            angles.append(measured(grid, prefix, "MinAngle"))
        found[shape]["acute_angle"] = np.min(angles, axis=0).tolist()
print(json.dumps(found))
