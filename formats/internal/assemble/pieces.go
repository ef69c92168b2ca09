package assemble

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Pieces makes one mesh of the pieces that a parallel program wrote. It leaves out ghost and hidden cells,
// and joins the points whose ids and coordinates are equal, and then the cells that are the same.
// A point takes its values from the piece that owns it. Notes tell of what stays apart or is lost.
func Pieces(parts []*mesh.Mesh) (*mesh.Mesh, error) {
	mg, err := newMerger(parts)
	if err != nil {
		return nil, err
	}
	if mg.joined == 0 {
		return mg.apart("pieces", "no ids tell which points they share"), nil
	}
	if mg.clashes {
		Notef(mg.Mesh, "some points have one id but lie apart, so the pieces may not be joined everywhere; %s",
			weldAdvice)
	}
	for _, name := range mg.disagreements() {
		Notef(mg.Mesh, "the pieces give field %q different values where they meet, and one piece's are kept", name)
	}
	return mg.merge(), nil
}

// Partitions is [Pieces] for the pieces within one file. A single one may be all that
// a process wrote, so it keeps its ghosts for when it meets the others.
func Partitions(parts []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	return Pieces(parts)
}

// Blocks is [Pieces] for parts that need not belong together. They are joined only if nothing speaks against it.
// Failing that, patches are joined to the volume that they lie on.
func Blocks(parts []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	mg, err := newMerger(parts)
	if err != nil {
		return nil, err
	}
	reason := "no ids tell which points they share"
	if mg.joined > 0 && !mg.clashes {
		names := mg.disagreements()
		if names == nil {
			return mg.merge(), nil
		}
		reason = fmt.Sprintf("field %q jumps where they meet", names[0])
	}
	mg.point, mg.cell = Range(0, mg.NumPoints()), Range(0, mg.NumCells())
	patches := mg.attachPatches()
	if patches == 0 {
		return mg.apart("blocks", reason), nil
	}
	if mg.filled-patches > 1 {
		Notef(mg.Mesh, "some blocks are apart, since %s; %s", reason, weldAdvice)
	}
	if names := mg.disagreements(); names != nil {
		Notef(mg.Mesh, "the patches are joined to their volume, whose values at the points are kept; "+
			"their own differ in %q", names)
	}
	return mg.merge(), nil
}

const weldAdvice = "Options.Weld 0 joins equal points"

// Shown returns what VTK shows of all that a file holds, with notes on what may mislead.
func Shown(m *mesh.Mesh) (*mesh.Mesh, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	m, hidden := vtkcell.Visible(m)
	noteHidden(m, hidden)
	vtkcell.AdoptGlobalIDs(m)
	vtkcell.NoteGhosts(m)
	isApart := func(note string) bool { return strings.HasSuffix(note, weldAdvice) }
	if !slices.ContainsFunc(m.Notes, isApart) && isDiscontinuous(m) {
		Notef(m, "every cell has points of its own, as for a discontinuous field, so the cells are not joined; "+
			"Options.Weld joins the points, and keeps one value at each")
	}
	return m, nil
}

func noteHidden(m *mesh.Mesh, cells int) {
	if cells > 0 {
		Notef(m, "cells that vtkGhostType marks as hidden are left out: %d", cells)
	}
}

// isDiscontinuous reports whether no two cells share a point, although the leading cell touches another.
func isDiscontinuous(m *mesh.Mesh) bool {
	if m.NumCells() < 2 || len(m.Nodes) != m.NumPoints() || m.Types[0] == mesh.Vertex {
		return false
	}
	used := make([]bool, m.NumPoints())
	for _, p := range m.Nodes {
		if used[p] {
			return false
		}
		used[p] = true
	}
	const mostCorners = 8
	leading, reach := m.Cell(0), Rounding(m.Points)
	for _, p := range m.Nodes[len(leading):] {
		for _, q := range leading[:min(len(leading), mostCorners)] {
			if Near(m.Points[3*int(p):], m.Points[3*int(q):], reach) {
				return true
			}
		}
	}
	return false
}

// Rounding returns the distance within which two coordinates among these are equal. DOLFINx
// computes a point from one of the cells around it, so two processes differ in its last digits.
func Rounding(points []float64) float64 { return 1e-13 * largest(points) }

// Near reports whether the points that a and b begin with differ by at most reach along each axis.
func Near(a, b []float64, reach float64) bool {
	return math.Abs(a[0]-b[0]) <= reach && math.Abs(a[1]-b[1]) <= reach && math.Abs(a[2]-b[2]) <= reach
}

// largest returns the greatest finite magnitude.
func largest(values []float64) (most float64) {
	for _, x := range values {
		if math.Abs(x) > most && !math.IsInf(x, 0) {
			most = math.Abs(x)
		}
	}
	return most
}

// marksOrNone returns the marks of n items, which are all false if marks is nil.
func marksOrNone(marks []bool, n int) []bool {
	if marks == nil {
		return slices.Repeat([]bool{false}, n)
	}
	return marks
}
