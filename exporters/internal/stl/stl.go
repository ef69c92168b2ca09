// Package stl writes a surface, or the boundary of a volume, as STL.
package stl

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/split"
)

// Write adds the file path to the set. It holds the outward boundary of the solid cells
// of the valid mesh m or, if there are none, its surface cells. The notes name what is left out.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, ascii bool) (notes []string, err error) {
	s := &surface{m: m}
	switch m.Dimension() {
	case 3:
		s.addBoundary()
		err = ctx.Err()
	case 2:
		s.addSurfaceCells()
	case 1, 0:
		err = errors.New("STL holds surfaces, and the mesh has no cell of dimension 2 or 3")
	}
	if err == nil && !ascii {
		err = s.checkPrecision()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.noteLosses(ascii)
	write := s.writeBinary
	if ascii {
		write = s.writeASCII
	}
	err = set.Write(path, write)
	return s.notes, err
}

// checkPrecision looks at what rounding to float32 does to the vertices.
func (s *surface) checkPrecision() error {
	worst := 0.0
	for _, f := range s.facets {
		for _, node := range f.nodes {
			for _, x := range s.m.Points[3*int(node):][:3] {
				worst = max(worst, math.Abs(float64(float32(x))-x))
			}
		}
	}
	if math.IsInf(worst, 0) {
		return errors.New("a coordinate is too large for binary STL; ASCII STL can hold it")
	}
	if worst > 0 {
		s.note("binary STL rounds coordinates to single precision, here by up to %.1e; ASCII STL keeps them", worst)
	}
	return nil
}

// vectors returns the unit normal of a facet, which is zero if it has no area, and its vertices.
func (s *surface) vectors(f facet) [4]r3.Vec {
	v := [4]r3.Vec{split.Area(s.m.Points, f.nodes[:]...)}
	if length := r3.Norm(v[0]); length >= 0x1p-1022 && length <= math.MaxFloat64 {
		v[0] = r3.Scale(1/length, v[0])
	} else {
		v[0] = r3.Vec{}
	}
	for k, node := range f.nodes {
		v[k+1] = submesh.Point(s.m.Points, node)
	}
	return v
}

func (s *surface) writeBinary(w *bufio.Writer) error {
	record := binary.LittleEndian.AppendUint32(fmt.Appendf(nil, "%-80s", "binary STL from dvb"), uint32(len(s.facets)))
	w.Write(record)
	for _, f := range s.facets {
		record = record[:0]
		for _, v := range s.vectors(f) {
			for _, x := range [3]float64{v.X, v.Y, v.Z} {
				record = binary.LittleEndian.AppendUint32(record, math.Float32bits(float32(x)))
			}
		}
		if _, err := w.Write(append(record, 0, 0)); err != nil {
			return err
		}
	}
	return nil
}

func (s *surface) writeASCII(w *bufio.Writer) error {
	openings := [4]string{"facet normal", " outer loop\n  vertex", "  vertex", "  vertex"}
	var record []byte
	for _, solid := range s.solids() {
		w.WriteString("solid " + solid.name + "\n")
		for _, f := range solid.facets {
			record = record[:0]
			for k, v := range s.vectors(f) {
				record = append(record, openings[k]...)
				for _, x := range [3]float64{v.X, v.Y, v.Z} {
					record = strconv.AppendFloat(append(record, ' '), x, 'g', -1, 64)
				}
				record = append(record, '\n')
			}
			record = append(record, " endloop\nendfacet\n"...)
			if _, err := w.Write(record); err != nil {
				return err
			}
		}
		w.WriteString("endsolid " + solid.name + "\n")
	}
	return nil
}
