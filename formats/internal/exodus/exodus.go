// Package exodus reads Exodus II, in classic NetCDF or NetCDF-4.
//
// Element blocks, element sets and node sets become groups. A side set becomes a group of facet cells,
// which come after the elements.
package exodus

import (
	"context"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/limits"
)

// Detect reports whether f is a classic NetCDF file, or an HDF5 file with the dimensions of Exodus.
func Detect(f *source.File) bool {
	if netcdf.IsClassic(f.Head) {
		return true
	}
	if f.InMemory || !hdf5.Is(f.Path) {
		return false
	}
	is, _ := hdf5.View(f.Path, func(root hdf5.Node) (bool, error) { // The other readers of HDF5 tell of errors.
		members, err := root.Members()
		has := func(name string) bool {
			return slices.ContainsFunc(members, func(n hdf5.Node) bool { return n.Name() == name })
		}
		return has("num_dim") && (has("eb_prop1") || has("time_whole") || has("coor_names")), err
	})
	return is
}

// A store opens a file anew for each use.
type store struct {
	form string
	// room bounds the bytes that the file may expand to.
	room int64
	view func(use func(netcdf.File) error) error
}

// openOne reads one file of a series.
func openOne(ctx context.Context, f *source.File) (*mesh.Series, error) {
	if !netcdf.IsClassic(f.Head) {
		view := func(use func(netcdf.File) error) error {
			_, err := hdf5.View(f.Path, func(root hdf5.Node) (netcdf.File, error) {
				file, err := netcdf.InHDF5(root)
				if err != nil {
					return nil, err
				}
				return nil, use(file)
			})
			return err
		}
		return read(ctx, f.Unwanted, store{"NetCDF-4", limits.Expanded(f.Size), view})
	}
	return readClassic(ctx, f.Unwanted, func(use func([]byte) error) error { return f.View(ctx, use) })
}

// readClassic reads the file whose bytes view lends.
func readClassic(
	ctx context.Context, unwanted source.Unwanted, view func(use func([]byte) error) error,
) (*mesh.Series, error) {
	var header *netcdf.Header
	var size int
	err := view(func(data []byte) (err error) {
		size = len(data)
		header, err = netcdf.ReadHeader(data)
		return err
	})
	if err != nil {
		return nil, err
	}
	room := max(limits.FileExpanded(size), 8*int64(size))
	return read(ctx, unwanted, store{header.Form(), room, func(use func(netcdf.File) error) error {
		return view(func(data []byte) error {
			file, err := header.Over(data)
			if err != nil {
				return err
			}
			return use(file)
		})
	}})
}

func read(ctx context.Context, unwanted source.Unwanted, s store) (*mesh.Series, error) {
	m := &mesh.Mesh{Format: "Exodus II " + s.form, ElementTypes: map[int32]string{}}
	var plan *results
	err := s.view(func(f netcdf.File) error {
		r := &reader{arrays: arrays{ctx: ctx, file: f, room: s.room}, m: m}
		r.readNodes()
		r.readBlocks()
		r.readSets()
		plan = r.findResults()
		r.noteOmissions()
		return r.err
	})
	if err != nil {
		return nil, err
	}
	isUnwanted := func(f fieldSource) bool { return unwanted.Has(f.name) }
	plan.onPoints = slices.DeleteFunc(plan.onPoints, isUnwanted)
	plan.onCells = slices.DeleteFunc(plan.onCells, isUnwanted)
	return &mesh.Series{Times: plan.times, Step: func(i int) (*mesh.Mesh, error) {
		step := *m
		step.Notes = slices.Clip(m.Notes)
		return &step, s.view(func(f netcdf.File) error {
			return plan.load(&arrays{ctx: ctx, file: f, room: s.room}, i, &step)
		})
	}}, nil
}
