"""Print the faces and point arrays that VTK reads from each file, as JSON."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkSTLReader
from vtkmodules.vtkIOPLY import vtkPLYReader


def read(path):
    kinds = {"stl": vtkSTLReader, "obj": vtkOBJReader, "ply": vtkPLYReader}
    reader = kinds[path[-3:].lower()]()
    if isinstance(reader, vtkSTLReader):
        reader.MergingOff()
        reader.ScalarTagsOn()
    reader.SetFileName(path)
    reader.Update()
    surface = reader.GetOutput()
    corners = vtk_to_numpy(surface.GetPolys().GetConnectivityArray())

    def at_corners(array):
        return array and vtk_to_numpy(array)[corners].ravel().tolist()

    solids = surface.GetCellData().GetArray("STLSolidLabeling")
    return {
        "Points": at_corners(surface.GetPoints().GetData()),
        "Normals": at_corners(surface.GetPointData().GetNormals()),
        "Texture": at_corners(surface.GetPointData().GetTCoords()),
        "Solids": solids and vtk_to_numpy(solids).tolist(),
    }


print(json.dumps([read(path) for path in sys.argv[1:]]))
