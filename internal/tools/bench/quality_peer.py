"""Reads a .vtu of tetrahedra or hexahedra, and takes their sizes, aspect ratios and scaled Jacobians."""
import json
import sys
import time

from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

if __name__ == "__main__":
    vtkSMPTools.SetBackend("STDThread")
    start = time.perf_counter()
    reader = vtkXMLUnstructuredGridReader(file_name=sys.argv[1])
    measures = (2 * ["Volume"], ["AspectRatio", "MaxEdgeRatio"], 2 * ["ScaledJacobian"])
    for of_tetrahedra, of_hexahedra in measures:
        quality = vtkMeshQuality()
        quality.SetInputConnection(reader.GetOutputPort())
        getattr(quality, "SetTetQualityMeasureTo" + of_tetrahedra)()
        getattr(quality, "SetHexQualityMeasureTo" + of_hexahedra)()
        quality.Update()
    least = quality.GetOutput().GetCellData().GetArray("Quality").GetRange()[0]
    print(json.dumps({"seconds": time.perf_counter() - start, "answer": least}))
