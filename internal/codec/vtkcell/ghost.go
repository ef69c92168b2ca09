package vtkcell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// The point and cell arrays that flag ghosts. Before VTK 6.3 any level above 0 marked a duplicate.
const (
	ghostTypes  = "vtkGhostType"
	ghostLevels = "vtkGhostLevels"
)

// The flags in a ghost array.
const (
	duplicate   = 1 // another piece owns the point or cell
	hiddenPoint = 2
	refinedCell = 8 // finer cells stand in its place
	hiddenCell  = 32
)

// GhostNote begins the note on a piece that is read without the others, and so keeps its duplicate cells.
const GhostNote = "the file is one piece of a mesh"

func isGhostArray(f mesh.Field) bool {
	return f.Components == 1 && (f.Name == ghostTypes || f.Name == ghostLevels)
}

// flagged marks the points or cells that have one of some flags. It is nil if none has.
func flagged(fields []mesh.Field, flags int64) []bool {
	i := slices.IndexFunc(fields, isGhostArray)
	if i < 0 {
		return nil
	}
	f := &fields[i]
	marks := make([]bool, f.Len())
	for k := range marks {
		value := f.At(k, 0)
		if f.Name == ghostLevels {
			value = min(value, duplicate)
		}
		marks[k] = value > 0 && int64(value)&flags != 0
	}
	if !slices.Contains(marks, true) {
		return nil
	}
	return marks
}

// Visible returns the valid mesh m less the cells that VTK does not show: those flagged as hidden or
// as refined, and those with a hidden point. It also returns their number.
func Visible(m *mesh.Mesh) (shown *mesh.Mesh, hidden int) {
	cells, points := flagged(m.CellFields, hiddenCell|refinedCell), flagged(m.PointFields, hiddenPoint)
	if cells == nil && points == nil {
		return m, 0
	}
	shown = submesh.Without(m, func(c int) bool {
		isHidden := func(p int32) bool { return points[p] }
		return cells != nil && cells[c] || points != nil && slices.ContainsFunc(m.Cell(c), isHidden)
	})
	return shown, m.NumCells() - shown.NumCells()
}

// Owned returns the valid mesh m less the cells that other pieces own.
func Owned(m *mesh.Mesh) *mesh.Mesh {
	ghosts := flagged(m.CellFields, duplicate)
	if ghosts == nil {
		return m
	}
	return submesh.Without(m, func(c int) bool { return ghosts[c] })
}

// NoteGhosts tells of the cells of m that other pieces own.
func NoteGhosts(m *mesh.Mesh) {
	ghosts := 0
	for _, is := range flagged(m.CellFields, duplicate) {
		if is {
			ghosts++
		}
	}
	if ghosts > 0 {
		m.Notes = append(m.Notes, fmt.Sprintf(
			"%s, and keeps its ghost cells, which other pieces own: %d; the .pvtu or .pvd gives the whole mesh",
			GhostNote, ghosts))
	}
}

// TakeGhostFlags removes the ghost arrays of m, and marks the points that other pieces own. It is nil if there is none.
func TakeGhostFlags(m *mesh.Mesh) (borrowed []bool) {
	borrowed = flagged(m.PointFields, duplicate)
	m.PointFields = slices.DeleteFunc(slices.Clone(m.PointFields), isGhostArray)
	m.CellFields = slices.DeleteFunc(slices.Clone(m.CellFields), isGhostArray)
	return borrowed
}

// globalIDNames are what programs call the numbers that points have in the whole mesh, the surest first.
var globalIDNames = []string{
	idName, "GlobalNodeId", "GlobalNodeID", "GlobalNodeIds", "GlobalPointIds", "vtkGlobalPointIds",
	"vtkOriginalPointIds", // DOLFINx's
}

// IsNumbering reports whether a field holds the numbers that the points or cells have in the whole mesh.
func IsNumbering(f mesh.Field) bool {
	return slices.Contains(f.Roles, GlobalIDRole) || slices.Contains(globalIDNames, f.Name) ||
		slices.Contains([]string{"GlobalElementId", "GlobalCellIds", "vtkOriginalCellIds"}, f.Name)
}

// ShapingRoles are those of arrays that are more than fields.
var ShapingRoles = []string{GlobalIDRole, degreesRole, "RationalWeights"}

// MayShape reports whether an array of this name may be more than a field: ids, groups, ghosts or degrees.
func MayShape(name string) bool {
	return strings.Contains(name, ":") || strings.HasPrefix(name, "vtk") || IsNumbering(mesh.Field{Name: name}) ||
		name == entityName || name == tagName || slices.Contains(ShapingRoles, name)
}

// GlobalIDs returns the numbers by which the pieces of a mesh know the points of m, or nil.
func GlobalIDs(m *mesh.Mesh) []int64 {
	if i := slices.IndexFunc(m.PointFields, isLattice); i >= 0 {
		return m.PointFields[i].Ints
	}
	return statedIDs(m)
}

// latticeName is that of a field which numbers the points of a structured piece by their place in the whole grid.
const latticeName = "\x00lattice"

func isLattice(f mesh.Field) bool { return f.Name == latticeName && isIntegers(f, f.Len()) }

// SetLattice gives a piece of a structured grid its [GlobalIDs]. With nil it takes them away again.
func SetLattice(m *mesh.Mesh, ids []int64) {
	isOld := func(f mesh.Field) bool { return f.Name == latticeName }
	m.PointFields = slices.DeleteFunc(slices.Clone(m.PointFields), isOld)
	if ids != nil {
		m.PointFields = append(m.PointFields, mesh.Field{Name: latticeName, Components: 1, Ints: ids})
	}
}

func statedIDs(m *mesh.Mesh) []int64 {
	if m.PointIDs != nil {
		return m.PointIDs
	}
	var named []int64
	best := len(globalIDNames)
	for _, f := range m.PointFields {
		rank := slices.Index(globalIDNames, f.Name)
		switch {
		case !isIntegers(f, m.NumPoints()):
		case slices.Contains(f.Roles, GlobalIDRole):
			return f.Ints
		case 0 <= rank && rank < best:
			named, best = f.Ints, rank
		}
	}
	return named
}

// AdoptGlobalIDs makes the global ids of a piece its PointIDs, so that it orders its points as the whole mesh
// does. A piece is known by its ghost flags.
func AdoptGlobalIDs(m *mesh.Mesh) {
	if m.PointIDs != nil || !slices.ContainsFunc(slices.Concat(m.PointFields, m.CellFields), isGhostArray) {
		return
	}
	ids := statedIDs(m)
	sorted := slices.Clone(ids)
	slices.Sort(sorted)
	if len(slices.Compact(sorted)) == len(ids) {
		m.PointIDs = ids
	}
}
