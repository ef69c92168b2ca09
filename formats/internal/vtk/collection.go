package vtk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A part is a file that another names. Its cells make a group, unless that has no name.
type part struct{ path, group string }

// readIndex reads a .pvtu or .pvtp file, and the pieces that it names.
func (d *document) readIndex(ctx context.Context, kind, path string) (*mesh.Mesh, error) {
	var parts []part
	for _, e := range d.root.Child(kind).All("Piece") {
		if name := e.Attribute("Source"); name != "" { // A process without cells leaves a piece without a file.
			parts = append(parts, part{path: source.Beside(path, name)})
		}
	}
	if kind == "PPolyData" {
		return readParts(ctx, "pvtp", parts, gridLevel)
	}
	return readParts(ctx, "pvtu", parts, gridLevel)
}

// readBlocks reads a .vtm file. Each block becomes a group, with the innermost name that it has.
func (d *document) readBlocks(ctx context.Context, kind, path string) (*mesh.Mesh, error) {
	var (
		parts []part
		visit func(e *element, name string)
	)
	visit = func(e *element, name string) {
		name = cmp.Or(e.Attribute("name"), name)
		if file := e.Attribute("file"); file != "" {
			parts = append(parts, part{source.Beside(path, file), name})
		}
		for _, child := range e.Children {
			visit(child, name)
		}
	}
	for _, e := range d.root.All(kind) {
		visit(e, "")
	}
	return readParts(ctx, "vtm", parts, indexLevel)
}

// readCollection reads a .pvd file. Its steps run in order of time, and the files of one time are joined.
func (d *document) readCollection(ctx context.Context, path string) (*mesh.Series, error) {
	entries := d.root.Child("Collection").All("DataSet")
	if len(entries) == 0 {
		return nil, d.at(d.root, errors.New("it names no data sets"))
	}
	var all []string
	steps, timed := map[float64][]part{}, false
	for _, e := range entries {
		time, err := timestep(e)
		if e.Attribute("file") == "" {
			err = errors.New("it names no file")
		}
		if err != nil {
			return nil, d.at(e, err)
		}
		file := source.Beside(path, e.Attribute("file"))
		steps[time], all, timed = append(steps[time], part{path: file}), append(all, file), timed || e.Attribute("timestep") != ""
	}
	times := slices.Sorted(maps.Keys(steps))
	s := &mesh.Series{Step: func(i int) (*mesh.Mesh, error) {
		m, err := readParts(ctx, "pvd", steps[times[i]], blockLevel)
		if err != nil {
			return nil, err
		}
		m.Sources = slices.Compact(slices.Sorted(slices.Values(append(m.Sources, all...))))
		return m, nil
	}}
	if timed {
		s.Times = times
	}
	return s, limits.AtMost("time steps", len(times), limits.MaxSteps)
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

func readParts(ctx context.Context, format string, parts []part, most level) (*mesh.Mesh, error) {
	if len(parts) == 0 {
		return nil, errors.New("the file names no pieces")
	}
	meshes, sources := make([]*mesh.Mesh, len(parts)), map[string]bool{}
	for i, p := range parts {
		m, err := readPart(ctx, p.path, most)
		if _, named := errors.AsType[*fs.PathError](err); named {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", p.path, err)
		}
		for _, file := range append(m.Sources, p.path) {
			if sources[file] {
				return nil, fmt.Errorf("%s is named twice as a part of one mesh", file)
			}
			sources[file] = true
		}
		if meshes[i] = m; p.group != "" {
			assemble.Label(m, p.group)
		}
	}
	m, err := join(meshes)
	if err != nil {
		return nil, err
	}
	m.Format, m.Sources = format, slices.Sorted(maps.Keys(sources))
	return m, nil
}

func readPart(ctx context.Context, path string, most level) (*mesh.Mesh, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	f, err := source.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	if !Detect(f) {
		return nil, errors.New("it is not a VTK file")
	}
	s, err := open(ctx, f, most)
	if err != nil {
		return nil, err
	}
	m, err := s.Step(0)
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
}
