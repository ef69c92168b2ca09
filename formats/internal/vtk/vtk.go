// Package vtk reads VTK's XML and legacy files, and ParaView's collections of them.
package vtk

import (
	"bytes"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Detect reports whether f opens as a VTK file does.
func Detect(f *source.File) bool {
	return isLegacy(f.Text) || isSeries(f.Text) ||
		bytes.HasPrefix(f.Text, []byte("<")) && bytes.Contains(f.Text, []byte("<VTKFile"))
}

func isLegacy(text []byte) bool {
	words := bytes.Fields(bytes.ToLower(text[:min(len(text), 64)]))
	return bytes.HasPrefix(bytes.Join(words, nil), []byte("#vtkdatafile"))
}

// Open reads f. The steps of a collection are read when they are asked for.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	parts, err := open(ctx, f, collectionLevel)
	if err != nil {
		return nil, err
	}
	step := func(i int) (*mesh.Mesh, error) {
		m, err := parts.Step(i)
		if err != nil {
			return nil, err
		}
		whole := *m
		vtkcell.SetLattice(&whole, nil)
		whole.Notes = slices.Clip(whole.Notes)
		unpackTensors(&whole)
		return assemble.Shown(&whole)
	}
	return &mesh.Series{Times: parts.Times, Step: step}, nil
}

// A level is the most that a file may be, given what refers to it. Levels fall, so references cannot loop.
type level int

const (
	gridLevel level = iota
	indexLevel
	blockLevel
	collectionLevel
)

// open reads a file that may be a part of another.
func open(ctx context.Context, f *source.File, most level) (*mesh.Series, error) {
	if isSeries(f.Text) {
		if most < collectionLevel {
			return nil, source.Unsupportedf("a .series file cannot be a part of another")
		}
		times, steps, err := seriesSteps(ctx, f)
		return collection(ctx, f, "series", times, steps), err
	}
	if isLegacy(f.Text) {
		data, err := f.Bytes(ctx)
		if err != nil {
			return nil, err
		}
		return still(restored(readLegacy(ctx, data)))
	}
	var s *mesh.Series
	err := f.View(ctx, func(data []byte) (err error) {
		s, err = openXML(ctx, f, data, most)
		return err
	})
	return s, err
}

// openXML keeps no reference to data, the content of f.
func openXML(ctx context.Context, f *source.File, data []byte, most level) (*mesh.Series, error) {
	doc, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	doc.unwanted = f.Unwanted
	kind := doc.root.Attribute("type")
	_, isGrid := gridKinds[kind]
	switch {
	case isGrid:
		return still(restored(doc.readGrid(ctx, kind)))
	case f.Path == "" && (indexFormat(kind) != "" || compositeFormats[kind] != "" || kind == "Collection"):
		return nil, source.ErrStream
	case indexFormat(kind) != "" && most >= indexLevel:
		return still(doc.readIndex(ctx, kind, f.Path))
	case compositeFormats[kind] != "" && most >= blockLevel:
		return still(doc.readBlocks(ctx, kind, f.Path))
	case kind == "Collection" && most >= collectionLevel:
		times, steps, err := doc.timeSteps(f.Path)
		return collection(ctx, f, "pvd", times, steps), err
	case most < collectionLevel:
		return nil, source.Unsupportedf("a VTK file of type %q cannot be a part of another", kind)
	}
	return nil, source.Unsupportedf(
		"VTK files of type %q cannot be read; save the data as an unstructured grid (.vtu)", kind)
}

func restored(m *mesh.Mesh, err error) (*mesh.Mesh, error) {
	if err == nil {
		vtkcell.Restore(m)
	}
	return m, err
}

func still(m *mesh.Mesh, err error) (*mesh.Series, error) {
	if err != nil {
		return nil, err
	}
	s := mesh.Still(m)
	s.Times = statedTime(m)
	return s, nil
}

// before reports whether a version, such as "2.0", is earlier than major.minor.
func before(version string, major, minor int) bool {
	a, b, _ := strings.Cut(version, ".")
	x, _ := strconv.Atoi(a) // VTK too takes what is absent as 0.
	y, _ := strconv.Atoi(b)
	return x < major || x == major && y < minor
}
