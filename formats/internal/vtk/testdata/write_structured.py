"""Write each kind of structured grid with VTK: whole, in pieces with ghosts, and as cells."""
import sys

from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkPointDataToCellData
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkRectilinearGrid
from vtkmodules.vtkImagingCore import vtkRTAnalyticSource
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules import vtkIOParallelXML, vtkIOXML
import numpy as np

folder = sys.argv[1]


def output(algorithm, data=None):
    if data is not None:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def save(writer, data, name):
    writer.SetInputData(data)
    writer.SetFileName(f"{folder}/{name}")
    assert writer.Write()


wavelet, averaging = vtkRTAnalyticSource(), vtkPointDataToCellData()
wavelet.SetWholeExtent(-2, 3, 1, 4, 0, 2)
averaging.PassPointDataOn()
image = vtkImageData()
image.DeepCopy(output(averaging, output(wavelet)))
image.SetOrigin(1, 2, 3)
image.SetSpacing(0.5, 2, 0.25)
image.SetDirectionMatrix(0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1)

rectilinear = vtkRectilinearGrid()
rectilinear.SetExtent(image.GetExtent())
for axis, n in zip("XYZ", image.GetDimensions()):
    getattr(rectilinear, f"Set{axis}Coordinates")(numpy_to_vtk(np.arange(n) ** 2 / 4, deep=True))
rectilinear.GetPointData().ShallowCopy(image.GetPointData())
rectilinear.GetCellData().ShallowCopy(image.GetCellData())

for kind, extension, data in [
    ("ImageData", "vti", image),
    ("RectilinearGrid", "vtr", rectilinear),
    ("StructuredGrid", "vts", output(vtkImageDataToPointSet(), image)),
]:
    save(vtkIOXML.vtkXMLUnstructuredGridWriter(), output(vtkAppendFilter(), data), f"{extension}.vtu")
    save(getattr(vtkIOXML, f"vtkXML{kind}Writer")(), data, f"whole.{extension}")
    # A reader, unlike a data set, gives just the extent that it is asked for.
    reader = getattr(vtkIOXML, f"vtkXML{kind}Reader")()
    reader.SetFileName(f"{folder}/whole.{extension}")
    for module, prefix in [(vtkIOXML, ""), (vtkIOParallelXML, "P")]:
        writer = getattr(module, f"vtkXML{prefix}{kind}Writer")()
        writer.SetInputConnection(reader.GetOutputPort())
        writer.SetNumberOfPieces(4)
        if prefix:
            writer.SetEndPiece(3)
            writer.SetGhostLevel(1)
        writer.SetFileName(f"{folder}/pieces.{prefix.lower()}{extension}")
        assert writer.Write()
