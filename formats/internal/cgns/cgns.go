// Package cgns reads the CFD General Notation System, in HDF5 and ADF files.
package cgns

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/spell"
)

// Detect knows ADF by its signature, and HDF5 by the members of its root.
func Detect(f *source.File) bool {
	if !bytes.HasPrefix(f.Head, []byte(hdf5.Signature)) {
		return isADF(f)
	}
	return bytes.Contains(f.Head, []byte("CGNSLibraryVersion")) || bytes.Contains(f.Head, []byte(" hdf5version"))
}

// A file is what is known of one between steps.
type file struct {
	ctx     context.Context
	source  *source.File
	base    string
	version float64
	notes   []string
	// steps counts those of the base. It is 0 if there is no time.
	steps    int
	geometry assemble.Latest[string, *geometry]
}

// Open reads the base of a name, or else the earliest. Its zones and solutions are read when a step is asked for.
func Open(ctx context.Context, from *source.File, base string) (*mesh.Series, error) {
	f := &file{ctx: ctx, source: from}
	s := &mesh.Series{Step: f.read}
	var refusal error
	_, err := visit(ctx, from, func(root *node) {
		f.version = slices.Max(append(root.child("CGNSLibraryVersion").reals(), 0))
		if refusal = f.choose(root, base); refusal == nil {
			s.Times = timesOf(root.child(f.base).first("BaseIterativeData_t"))
		}
	})
	f.steps = len(s.Times)
	return s, cmp.Or(err, refusal)
}

func (f *file) choose(root *node, name string) error {
	var names []string
	for _, base := range root.all("CGNSBase_t") {
		if base.first("Zone_t") != nil {
			names = append(names, base.name)
		}
	}
	switch {
	case names == nil:
		return errors.New("no base has a zone")
	case name != "" && !slices.Contains(names, name):
		return source.Unsupportedf("Options.Mesh: %w", spell.Unknown("base", name, names))
	case name == "" && len(names) > 1:
		f.notes = append(f.notes, fmt.Sprintf("the base %q is read; Options.Mesh reads another: %s",
			names[0], strings.Join(names[1:], ", ")))
	}
	f.base = cmp.Or(name, names[0])
	return nil
}

// timesOf returns the times of the steps, or else their iterations, or else their numbers from 0.
func timesOf(iterative *node) []float64 {
	if iterative == nil {
		return nil
	}
	times := cmp.Or(iterative.child("TimeValues"), iterative.child("IterationValues")).reals()
	count := append(iterative.integers(), 0)[0]
	if !iterative.check(limits.AtMost("time steps", max(int(count), len(times)), limits.MaxSteps)) {
		return nil
	}
	if len(times) == 0 {
		for i := range count {
			times = append(times, float64(i))
		}
	}
	if slices.ContainsFunc(times, func(t float64) bool { return !(math.Abs(t) <= math.MaxFloat64) }) {
		iterative.failf("a time is not finite")
	}
	if len(times) == 0 {
		return nil
	}
	return times
}

func (f *file) read(step int) (m *mesh.Mesh, err error) {
	linked, err := visit(f.ctx, f.source, func(root *node) {
		base := root.child(f.base)
		if base == nil {
			root.failf("the base %q is gone", f.base)
			return
		}
		zones, grids, key := f.zonesAt(base, step)
		g, err := f.geometry.Get(key, func() (*geometry, error) {
			g := readGeometry(base, zones, grids, f.version)
			return g, base.err
		})
		if err != nil {
			return
		}
		m = assemble.Share(g.Mesh)
		m.Notes = append(m.Notes, f.notes...)
		g.readSolutions(m, zones, step, f.steps)
		noteUnread(m, base, zones)
	})
	if err != nil {
		return nil, err
	}
	m.Sources = linked
	return m, nil
}

// pointed returns the name that an array of pointers has for a step, or "".
func pointed(pointers *node, step int) string {
	if names := pointers.texts(); step < len(names) && names[step] != "Null" {
		return names[step]
	}
	return ""
}

// zonesAt returns the zones of a step with the coordinates of each, and a key that tells them from those of others.
func (f *file) zonesAt(base *node, step int) (zones, grids []*node, key string) {
	zones = base.all("Zone_t")
	if names := base.first("BaseIterativeData_t").child("ZonePointers").texts(); names != nil && f.steps > 0 {
		names = names[step*(len(names)/f.steps):][:len(names)/f.steps]
		zones = slices.DeleteFunc(zones, func(z *node) bool { return !slices.Contains(names, z.name) })
	}
	for _, z := range zones {
		name := pointed(z.first("ZoneIterativeData_t").child("GridCoordinatesPointers"), step)
		grid := cmp.Or(z.child(cmp.Or(name, "GridCoordinates")), z.first("GridCoordinates_t"))
		if grid == nil || name != "" && grid.name != name {
			z.failf("it has no %s", cmp.Or(name, "GridCoordinates"))
			return nil, nil, ""
		}
		grids, key = append(grids, grid), key+grid.path+"\n"
	}
	return zones, grids, key
}

// unread holds the labels of what has values that are not read.
var unread = []string{
	"ArbitraryGridMotion_t", "BCDataSet_t", "ConvergenceHistory_t", "IntegralData_t", "OversetHoles_t",
	"ParticleZone_t", "ReferenceState_t", "RigidGridMotion_t", "UserDefinedData_t",
}

func noteUnread(m *mesh.Mesh, base *node, zones []*node) {
	parents := append([]*node{base}, zones...)
	for _, z := range zones {
		parents = slices.Concat(parents, z.all("ZoneGridConnectivity_t"), z.first("ZoneBC_t").all("BC_t"))
	}
	found := map[string]bool{}
	for _, parent := range parents {
		for _, n := range parent.all(unread...) {
			found[strings.TrimSuffix(n.label, "_t")] = true
		}
	}
	if len(found) > 0 {
		assemble.Notef(m, "these kinds of node are left out: %s", strings.Join(slices.Sorted(maps.Keys(found)), ", "))
	}
}
