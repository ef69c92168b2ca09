"""Open a file in ParaView, and save it again under each further name."""
import sys

from paraview import simple

reader = simple.OpenDataFile(sys.argv[1])
for path in sys.argv[2:]:
    simple.SaveData(path, reader)
