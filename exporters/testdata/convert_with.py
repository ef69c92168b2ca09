"""Convert meshes with another program: convert_with.py gmsh|meshio|vtk SOURCE TARGET [SOURCE TARGET ...]."""
import sys


def with_gmsh(source, target):
    import gmsh
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.logger.start()
    gmsh.open(source)
    gmsh.write(target)
    complaints = [line for line in gmsh.logger.get() if line.startswith(("Error", "Warning"))]
    gmsh.logger.stop()
    gmsh.finalize()
    if complaints:
        sys.exit(f"{source}: {complaints}")


def with_meshio(source, target):
    import meshio
    meshio.read(source).write(target)


def with_vtk(source, target):
    from vtkmodules.vtkIOGeometry import vtkOBJReader
    from vtkmodules.vtkIOPLY import vtkPLYReader
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter
    reader, writer = vtkOBJReader() if source.endswith(".obj") else vtkPLYReader(), vtkXMLPolyDataWriter()
    reader.SetFileName(source)
    writer.SetInputConnection(reader.GetOutputPort())
    writer.SetFileName(target)
    writer.Write()


convert = {"gmsh": with_gmsh, "meshio": with_meshio, "vtk": with_vtk}[sys.argv[1]]
for pair in zip(sys.argv[2::2], sys.argv[3::2]):
    convert(*pair)
