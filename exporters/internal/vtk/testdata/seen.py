"""Print each step's time and a tuple of its point field, as ParaView reads them."""
import sys

from paraview import simple

for path in sys.argv[1:]:
    reader = simple.XDMFReader(FileNames=[path]) if path.endswith(".xdmf") else simple.OpenDataFile(path)
    for time in list(getattr(reader, "TimestepValues", [])) or [0.0]:
        reader.UpdatePipeline(time)
        array = reader.GetClientSideObject().GetOutputDataObject(0).GetPointData().GetArray(0)
        print(f"{time:g}:", *(f"{x:g}" for x in array.GetTuple(0)), file=sys.__stdout__)
