package vtk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/text"
)

// readIndex reads a .pvtu or .pvtp file, and the pieces that it names.
func (d *document) readIndex(ctx context.Context, kind, path string) (*mesh.Mesh, error) {
	var paths []string
	for _, e := range d.root.child(kind).all("Piece") {
		if name := e.attribute("Source"); name != "" { // A process without cells leaves a piece without a file.
			paths = append(paths, beside(path, name))
		}
	}
	if len(paths) == 0 {
		return nil, d.at(d.root, errors.New("it names no pieces"))
	}
	m, err := readParts(ctx, paths, gridLevel)
	if err != nil {
		return nil, err
	}
	m.Format = map[string]string{"PUnstructuredGrid": "pvtu", "PPolyData": "pvtp"}[kind]
	return m, nil
}

// readCollection reads a .pvd file. Its steps run in order of time, and the files of one time are joined.
func (d *document) readCollection(ctx context.Context, path string) (*mesh.Series, error) {
	entries := d.root.child("Collection").all("DataSet")
	if len(entries) == 0 {
		return nil, d.at(d.root, errors.New("it names no data sets"))
	}
	var all []string
	steps, timed := map[float64][]string{}, false
	for _, e := range entries {
		time, err := timestep(e)
		if e.attribute("file") == "" {
			err = errors.New("it names no file")
		}
		if err != nil {
			return nil, d.at(e, err)
		}
		file := beside(path, e.attribute("file"))
		steps[time], all, timed = append(steps[time], file), append(all, file), timed || e.attribute("timestep") != ""
	}
	times := slices.Sorted(maps.Keys(steps))
	s := &mesh.Series{Step: func(i int) (*mesh.Mesh, error) {
		m, err := readParts(ctx, steps[times[i]], indexLevel)
		if err != nil {
			return nil, err
		}
		m.Format, m.Sources = "pvd", slices.Concat(all, m.Sources)
		slices.Sort(m.Sources)
		m.Sources = slices.Compact(m.Sources)
		return m, nil
	}}
	if timed {
		s.Times = times
	}
	return s, limits.AtMost("time steps", len(times), limits.MaxSteps)
}

func timestep(e *element) (float64, error) {
	word := strings.TrimSpace(e.attribute("timestep"))
	if word == "" {
		return 0, nil
	}
	time, ok := text.ParseFloat([]byte(word))
	if !ok || math.IsNaN(time) || math.IsInf(time, 0) {
		return 0, fmt.Errorf("the time %q is not a finite number", word)
	}
	return time, nil
}

// beside returns the path of a file that the one at path names, with the separators of either system.
func beside(path, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(path), name)
}

func readParts(ctx context.Context, paths []string, most level) (*mesh.Mesh, error) {
	parts, seen := make([]*mesh.Mesh, len(paths)), map[string]bool{}
	for i, path := range paths {
		var err error
		if parts[i], err = readPart(ctx, path, most); err != nil {
			if _, named := errors.AsType[*fs.PathError](err); named {
				return nil, err
			}
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, file := range parts[i].Sources {
			if seen[file] {
				return nil, fmt.Errorf("%s is named twice as a part of one mesh", file)
			}
			seen[file] = true
		}
	}
	return join(parts)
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
	m.Sources = append(m.Sources, path)
	return m, m.Validate()
}
