package xdmf

import (
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// readPoints reads a Geometry.
func (s *store) readPoints(e *element) ([]float64, error) {
	kind := e.keyword("xyz", "GeometryType", "Type")
	switch kind {
	case "xyz", "xy", "x":
		a, err := s.child(e)
		if err != nil {
			return nil, err
		}
		dim, columns := len(kind), a.shape[len(a.shape)-1]
		isList := len(a.shape) == 1 || columns == 1 || a.shape[0] == 1
		if a.len()%dim != 0 || columns != dim && !isList {
			return nil, e.errorf("has data of shape %s, not %d coordinates for each point",
				hdf5.FormatShape(a.shape), dim)
		}
		return hdfmesh.Pad(a.reals(), len(kind)), nil
	case "x_y_z", "x_y":
		return s.readAxes(e, (len(kind)+1)/2)
	}
	return nil, e.errorf("%w",
		source.Unsupportedf("the GeometryType %q cannot be read; of XDMF, unstructured grids can", kind))
}

// readAxes reads points from an item for each coordinate.
func (s *store) readAxes(e *element, dim int) ([]float64, error) {
	items := e.all("DataItem")
	if len(items) != dim {
		return nil, e.errorf("has %d DataItems for %d axes", len(items), dim)
	}
	var coordinates []float64
	for axis, item := range items {
		a, err := s.read(item, 0)
		if err != nil {
			return nil, err
		} else if axis*a.len() != len(coordinates) {
			return nil, e.errorf("its axes differ in length")
		}
		coordinates = append(coordinates, a.reals()...)
	}
	return hdfmesh.Pad(hdfmesh.Transpose(coordinates, dim), dim), nil
}
