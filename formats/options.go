package formats

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Mesh names the mesh to read from a file that holds several.
	Mesh string
	// Weld joins points that lie within this distance, if it is positive.
	Weld float64
	// Points and Cells are the paths of the two datasets that make a mesh in a bare HDF5 file.
	Points, Cells string
	// WeldEqual joins points that are equal, which is to weld within 0. Those of an STL file always join.
	WeldEqual bool
	// Prune drops the points that no cell uses. The groups stay.
	Prune bool
	// GroupsFrom names a cell field of whole numbers. Each value v gives the group "NAME=v", with the tag v.
	GroupsFrom string
	// Filter, if not nil, names fields that need not be decoded. A reader that gains nothing by it gives them too.
	Filter FieldFilter
}

// A FieldFilter spares a reader the fields that its caller will not use. Several goroutines may ask it.
// Its type must be comparable, as [Options] are.
type FieldFilter interface {
	Skips(name string) bool
}

func (opt Options) unwanted() source.Unwanted {
	if opt.Filter == nil {
		return nil
	}
	return opt.Filter.Skips
}

func (opt Options) check() error {
	if opt.Weld < 0 || math.IsNaN(opt.Weld) || math.IsInf(opt.Weld, 0) {
		return source.Unsupportedf("the welding distance is %v; it must be finite and not negative", opt.Weld)
	}
	return nil
}

// apply returns a valid mesh as the options want it. It does not change m.
func (opt Options) apply(ctx context.Context, m *mesh.Mesh) (_ *mesh.Mesh, err error) {
	if opt.Weld > 0 || opt.WeldEqual {
		if m, err = edit.Weld(ctx, m, opt.Weld); err != nil {
			return nil, err
		}
	}
	if opt.Prune {
		m = edit.Prune(m)
	}
	if opt.GroupsFrom != "" {
		if m, err = edit.GroupsFrom(m, opt.GroupsFrom); err != nil {
			return nil, source.Unsupportedf("Options.GroupsFrom: %w", err)
		}
	}
	return m, nil
}
