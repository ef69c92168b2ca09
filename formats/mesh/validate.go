package mesh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

const validateChunk = 1 << 15

// Validate reports the earliest inconsistency in m: arrays whose lengths disagree,
// an index out of range, a coordinate that is not finite, or a group out of order.
// A mesh that passes can be indexed without further checks.
func (m *Mesh) Validate() error {
	if err := m.validateLengths(); err != nil {
		return err
	}
	return cmp.Or(
		par.For(context.Background(), m.NumPoints(), validateChunk, m.validatePoints),
		par.For(context.Background(), m.NumCells(), validateChunk, m.validateCells),
		m.validateFaces(),
		m.validateHosts(),
		m.validateGroups(),
		m.validateLinks(),
		validateFields("point", m.PointFields, m.NumPoints()),
		validateFields("cell", m.CellFields, m.NumCells()),
		validateFields("corner", m.CornerFields, len(m.Nodes)),
		validateFields("global", m.GlobalFields, -1),
	)
}

func (m *Mesh) validateLengths() error {
	points, cells := m.NumPoints(), m.NumCells()
	switch {
	case len(m.Points)%3 != 0:
		return fmt.Errorf("%d coordinates do not make points of three each", len(m.Points))
	case len(m.Offsets) != cells+1 && len(m.Offsets)+cells+len(m.Nodes) > 0:
		return fmt.Errorf("%d cells have %d offsets, not %d", cells, len(m.Offsets), cells+1)
	case len(m.Offsets) > 0 && (m.Offsets[0] != 0 || int(m.Offsets[cells]) != len(m.Nodes)):
		return cmp.Or(limits.Count("cell nodes", len(m.Nodes)),
			fmt.Errorf("the cell offsets run from %d to %d, not from 0 to %d",
				m.Offsets[0], m.Offsets[cells], len(m.Nodes)))
	case m.PointIDs != nil && len(m.PointIDs) != points:
		return fmt.Errorf("%d points have %d ids", points, len(m.PointIDs))
	case m.CellIDs != nil && len(m.CellIDs) != cells:
		return fmt.Errorf("%d cells have %d ids", cells, len(m.CellIDs))
	case m.Entities != nil && len(m.Entities) != cells:
		return fmt.Errorf("%d cells have %d entities", cells, len(m.Entities))
	}
	return cmp.Or(limits.Count("points", points), limits.Count("cells", cells))
}

func (m *Mesh) validatePoints(lo, hi int) error {
	for i, x := range m.Points[3*lo : 3*hi] {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return fmt.Errorf("%s has the coordinate %v, which is not finite", label("point", lo+i/3, m.PointIDs), x)
		}
	}
	return nil
}

// plainlyValid is a quick test that passes valid cells of fixed size.
func (m *Mesh) plainlyValid(lo, hi int) bool {
	offsets := m.Offsets[lo : hi+1]
	from, at := int(offsets[0]), int(offsets[0])
	for i, t := range m.Types[lo:hi] {
		if int(t) >= len(cellTypes) || t.NumNodes() == 0 {
			return false
		}
		at += t.NumNodes()
		if at != int(offsets[i+1]) {
			return false
		}
	}
	return from >= 0 && at <= len(m.Nodes) && inRange(m.Nodes[from:at], m.NumPoints()) == nil
}

func (m *Mesh) validateCells(lo, hi int) error {
	if m.plainlyValid(lo, hi) {
		return nil
	}
	for c := lo; c < hi; c++ {
		t, from, to := m.Types[c], int(m.Offsets[c]), int(m.Offsets[c+1])
		if int(t) >= len(cellTypes) {
			return fmt.Errorf("%s has the unknown type %d", label("cell", c, m.CellIDs), t)
		}
		if from < 0 || to < from || to > len(m.Nodes) {
			return fmt.Errorf("%s runs from offset %d to %d, of %d",
				label("cell", c, m.CellIDs), from, to, len(m.Nodes))
		}
		if n, want := to-from, t.NumNodes(); n != want && (want > 0 || n < 3) || n == 0 {
			return fmt.Errorf("%s is a %v with %d nodes", label("cell", c, m.CellIDs), t, n)
		}
		if t == Polyhedron && len(m.Faces[c]) == 0 {
			return fmt.Errorf("%s is a polyhedron without faces", label("cell", c, m.CellIDs))
		}
		if err := inRange(m.Nodes[from:to], m.NumPoints()); err != nil {
			return fmt.Errorf("%s names the point %w", label("cell", c, m.CellIDs), err)
		}
	}
	return nil
}

func (m *Mesh) validateHosts() error {
	for c, hosts := range m.Hosts {
		if c < 0 || c >= m.NumCells() || len(hosts) == 0 || inRange(hosts, m.NumCells()) != nil {
			return errors.New("the hosts of a cut are not cells of the mesh")
		}
	}
	return nil
}

func (m *Mesh) validateFaces() error {
	if len(m.Faces) == 0 {
		return nil
	}
	found := 0
	for c, t := range m.Types {
		if t != Polyhedron {
			continue
		}
		found++
		for _, face := range m.Faces[c] {
			if len(face) < 3 {
				return fmt.Errorf("%s has a face with %d points", label("cell", c, m.CellIDs), len(face))
			}
			if err := inRange(face, m.NumPoints()); err != nil {
				return fmt.Errorf("a face of %s names the point %w", label("cell", c, m.CellIDs), err)
			}
		}
	}
	if found < len(m.Faces) {
		return errors.New("faces are given for a cell that is not a polyhedron")
	}
	return nil
}

func (m *Mesh) validateGroups() error {
	for _, g := range m.Groups {
		if err := increasing(g.Cells, m.NumCells()); err != nil {
			return fmt.Errorf("group %q names the cell %w", g.Name, err)
		}
		if err := increasing(g.Points, m.NumPoints()); err != nil {
			return fmt.Errorf("group %q names the point %w", g.Name, err)
		}
	}
	return nil
}

func (m *Mesh) validateLinks() error {
	for i := range m.Periodic {
		if err := m.Periodic[i].Validate(m.NumPoints()); err != nil {
			return err
		}
	}
	return nil
}

// validateFields checks fields that have n tuples each, or any number if n is negative.
func validateFields(kind string, fields []Field, n int) error {
	for _, f := range fields {
		values := len(f.Values) + len(f.Ints)
		switch {
		case f.Components < 1:
			return fmt.Errorf("%s field %q has %d components", kind, f.Name, f.Components)
		case f.Ints != nil && len(f.Values) > 0:
			return fmt.Errorf("%s field %q has both integer and real values", kind, f.Name)
		case f.Labels != nil && len(f.Labels) != f.Components:
			return fmt.Errorf("%s field %q has %d labels for %d components", kind, f.Name, len(f.Labels), f.Components)
		case values%f.Components != 0:
			return fmt.Errorf("%s field %q has %d values, which do not make tuples of %d",
				kind, f.Name, values, f.Components)
		case n >= 0 && f.Len() != n:
			return fmt.Errorf("%s field %q has %d tuples for %d %ss", kind, f.Name, f.Len(), n, kind)
		}
	}
	return nil
}

// A rangeError is an index outside [0, n).
type rangeError struct{ index, n int }

func (e rangeError) Error() string {
	return fmt.Sprintf("%d, but there are %d, counted from 0", e.index, e.n)
}

func inRange(indices []int32, n int) error {
	for _, i := range indices {
		if uint(i) >= uint(n) {
			return rangeError{int(i), n}
		}
	}
	return nil
}

func increasing(indices []int32, n int) error {
	for k := 1; k < len(indices); k++ {
		if indices[k] <= indices[k-1] {
			return fmt.Errorf("%d after %d; they must increase", indices[k], indices[k-1])
		}
	}
	if len(indices) == 0 {
		return nil
	}
	return inRange([]int32{indices[0], indices[len(indices)-1]}, n)
}

// label names a point or cell by the file's own number, where there is one.
func label(kind string, i int, ids []int64) string {
	if ids != nil {
		return fmt.Sprintf("the %s numbered %d", kind, ids[i])
	}
	return fmt.Sprintf("%s %d", kind, i)
}
