"""Print the times of a series and a tuple of each step's point field, as ParaView's strictest reader gives them."""
import sys

from paraview import simple

for path in sys.argv[1:]:
    reader = simple.XDMFReader(FileNames=[path]) if path.endswith(".xdmf") else simple.OpenDataFile(path)
    for time in list(getattr(reader, "TimestepValues", [])) or [0.0]:
        reader.UpdatePipeline(time)
        array = reader.GetClientSideObject().GetOutputDataObject(0).GetPointData().GetArray(0)
        print(f"{time:g}:", *(f"{x:g}" for x in array.GetTuple(0)), file=sys.__stdout__)
