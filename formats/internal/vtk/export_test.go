package vtk

import (
	"context"
	"errors"

	"github.com/dvb/dvb/formats/mesh"
)

// The parsers, for the fuzz targets. None opens a file.

var ReadLegacy = readLegacy

func ReadXML(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	d, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	if times, _, err := d.timeSteps("a.pvd"); err == nil {
		return &mesh.Mesh{GlobalFields: []mesh.Field{{Components: 1, Values: times}}}, nil
	}
	kind := d.root.Attribute("type")
	if _, isGrid := gridKinds[kind]; !isGrid {
		return nil, errors.ErrUnsupported
	}
	return d.readGrid(ctx, kind)
}
