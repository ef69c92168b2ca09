package vtk

import (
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
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// An entry is a file of a collection, and the part of the data that it is said to hold.
type entry struct{ path, part string }

// timeSteps returns the entries of a .pvd file in order of time. The times are nil if it gives none.
func (d *document) timeSteps(path string) (times []float64, steps [][]entry, err error) {
	byTime, timed := map[float64][]entry{}, false
	for _, e := range d.root.Child("Collection").All("DataSet") {
		time, err := timestep(e)
		if e.Attribute("file") == "" {
			err = errors.New("it names no file")
		}
		if err != nil {
			return nil, nil, d.at(e, err)
		}
		byTime[time] = append(byTime[time], entry{source.Beside(path, e.Attribute("file")), e.Attribute("part")})
		timed = timed || e.Attribute("timestep") != ""
	}
	if len(byTime) == 0 {
		return nil, nil, d.at(d.root, errors.New("it names no data sets"))
	}
	if times, steps, err = inOrder(byTime); !timed {
		times = nil
	}
	return times, steps, err
}

func inOrder(byTime map[float64][]entry) (times []float64, steps [][]entry, err error) {
	times = slices.Sorted(maps.Keys(byTime))
	for _, time := range times {
		steps = append(steps, byTime[time])
	}
	return times, steps, limits.AtMost("time steps", len(steps), limits.MaxSteps)
}

func timestep(e *element) (float64, error) {
	word := strings.TrimSpace(e.Attribute("timestep"))
	if word == "" {
		return 0, nil
	}
	time, ok := text.ParseFloat([]byte(word))
	if !ok || math.IsNaN(time) || math.IsInf(time, 0) {
		return 0, fmt.Errorf("the time %q is not a finite number", word)
	}
	return time, nil
}

// collection returns the series of a .pvd or a .series file.
func collection(ctx context.Context, f *source.File, format string, times []float64, steps [][]entry) *mesh.Series {
	all := slices.Compact(slices.Sorted(slices.Values(paths(slices.Concat(steps...)))))
	isListed := func(path string) bool {
		_, found := slices.BinarySearch(all, path)
		return found
	}
	// Steps share this list unless they read further files, so that a step costs no more for there being many.
	sources, unwanted := all, f.Unwanted
	if f.Path != "" && !isListed(f.Path) {
		sources = slices.Concat([]string{f.Path}, all)
	}
	step := func(i int) (*mesh.Mesh, error) {
		m, err := newLoader(ctx, unwanted).readStep(format, steps[i])
		if err != nil {
			return nil, err
		}
		m.Sources = append(slices.Clip(sources), slices.DeleteFunc(m.Sources, isListed)...)
		return m, nil
	}
	return &mesh.Series{Times: times, Step: step}
}

func paths(entries []entry) []string {
	list := make([]string, len(entries))
	for i, e := range entries {
		list[i] = e.path
	}
	return list
}

// readStep joins the files of one time. Those of one part that have the same cells are one mesh
// with the fields of all: DOLFINx writes the mesh again with each function.
func (l *loader) readStep(format string, entries []entry) (*mesh.Mesh, error) {
	meshes, err := l.readAll(paths(entries), blockLevel)
	if err != nil {
		return nil, err
	}
	var stacks [][]*mesh.Mesh
	latest := map[string]int{} // the latest stack of each part
	for i, m := range meshes {
		k, known := latest[entries[i].part]
		if !known || !assemble.SameCells(stacks[k][0], m) {
			k, stacks = len(stacks), append(stacks, nil)
		}
		stacks[k], latest[entries[i].part] = append(stacks[k], m), k
	}
	parts := make([]*mesh.Mesh, len(stacks))
	for k, stack := range stacks {
		if parts[k], err = assemble.Stack(stack); err != nil {
			return nil, err
		}
	}
	return l.join(format, parts, assemble.Blocks)
}
