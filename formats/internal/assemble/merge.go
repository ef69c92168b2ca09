package assemble

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// A merger lays parts side by side, and finds which of their points and cells are copies of each other.
type merger struct {
	*joiner
	// ghost marks the points that their part flags as another'mg.
	ghost []bool
	// point and cell give the copy that stands for each, and joined counts the points that are not their own.
	point, cell []int32
	joined      int
	// clashes tells that one id is on points that lie apart.
	clashes bool
	// filled counts the parts that have points.
	filled int
}

func newMerger(parts []*mesh.Mesh) (*merger, error) {
	mg := &merger{joiner: newJoiner()}
	ids, hidden := make([][]int64, len(parts)), 0
	for i, part := range parts {
		if err := part.Validate(); err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
		vtkcell.AdoptGlobalIDs(part)
		part, n := vtkcell.Visible(vtkcell.Owned(part))
		hidden += n
		mg.ghost = append(mg.ghost, marksOrNone(vtkcell.TakeGhostFlags(part), part.NumPoints())...)
		ids[i] = vtkcell.GlobalIDs(part)
		if part.NumPoints() > 0 {
			mg.filled++
		}
		if err := mg.add(part); err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
	}
	noteHidden(mg.Mesh, hidden)
	if err := mg.makeFields(); err != nil {
		return nil, err
	}
	mg.matchPoints(ids)
	mg.matchCells()
	return mg, nil
}

// maxPlaces bounds the places that are searched for one id, since ids that mean nothing may all be equal.
const maxPlaces = 8

// matchPoints finds the copies of each point among those of earlier parts, and lets the owner's stand for all.
func (mg *merger) matchPoints(ids [][]int64) {
	mg.point = Range(0, mg.NumPoints())
	if mg.filled < 2 {
		return
	}
	// The distinct points with one id make a list, from latest through earlier. Both count from 1.
	latest, earlier := make(map[int64]int32, mg.NumPoints()), make([]int32, mg.NumPoints())
	owner, reach := Range(0, mg.NumPoints()), Rounding(mg.Points)
	for part, list := range ids {
		start := int32(mg.pointStarts[part])
		for i, id := range list {
			p := start + int32(i)
			for q, tries := latest[id]-1, 0; q >= 0 && tries < maxPlaces; q, tries = earlier[q]-1, tries+1 {
				if q < start && Near(mg.Points[3*int(p):], mg.Points[3*int(q):], reach) {
					mg.point[p] = q
					break
				}
			}
			if mg.point[p] == p {
				mg.clashes = mg.clashes || 0 < latest[id] && latest[id] <= start
				earlier[p], latest[id] = latest[id], p+1
				continue
			}
			mg.joined++
			if q := mg.point[p]; mg.ghost[owner[q]] && !mg.ghost[p] {
				owner[q] = p
			}
		}
	}
	mg.point = submesh.Rows(owner, 1, mg.point)
}

// matchCells finds the cells that an earlier part has too: with the same type, points and id.
func (mg *merger) matchCells() {
	mg.cell = Range(0, mg.NumCells())
	shared := make([]bool, mg.NumPoints())
	for p, q := range mg.point {
		if int32(p) != q {
			shared[p], shared[q] = true, true
		}
	}
	merged := mesh.Mesh{Types: mg.Types, Offsets: mg.Offsets, Nodes: submesh.Rows(mg.point, 1, mg.Nodes)}
	isAlone := func(p int32) bool { return !shared[p] }
	hasIDs := len(mg.CellIDs) == mg.NumCells()
	var mine, theirs nodeSet
	seed, earliest, part := maphash.MakeSeed(), map[uint64]int{}, 0
	for c := range mg.Types {
		for c >= mg.cellStarts[part+1] {
			part++
		}
		if slices.ContainsFunc(merged.Cell(c), isAlone) {
			continue
		}
		key := mine.of(&merged, c).hash(seed)
		if hasIDs {
			key += uint64(mg.CellIDs[c])
		}
		other, found := earliest[key]
		if !found {
			earliest[key] = c
		} else if other < mg.cellStarts[part] && slices.Equal(mine, theirs.of(&merged, other)) {
			mg.cell[c] = int32(other)
		}
	}
}

// disagreements names the fields that two parts give different values on one point or cell.
func (mg *merger) disagreements() (names []string) {
	for _, f := range mg.PointFields {
		if disagrees(f, mg.point, mg.ghost) {
			names = append(names, f.Name)
		}
	}
	for _, f := range mg.CellFields {
		if disagrees(f, mg.cell, nil) {
			names = append(names, f.Name)
		}
	}
	return names
}

// disagrees compares each tuple with the one that stands for it, to single precision.
// A ghost tuple does not count, since a solver need not keep it up to date.
func disagrees(f mesh.Field, same []int32, ghost []bool) bool {
	if vtkcell.IsGroupMask(f) {
		return false
	}
	tolerance := 1e-6 * largest(f.Values)
	for i, other := range same {
		if int(other) == i || ghost != nil && ghost[i] {
			continue
		}
		for j := range f.Components {
			if math.Abs(f.At(i, j)-f.At(int(other), j)) > tolerance {
				return true
			}
		}
	}
	return false
}

// apart returns the parts side by side.
func (mg *merger) apart(parts, reason string) *mesh.Mesh {
	if mg.filled > 1 {
		Notef(mg.Mesh, "the %s are apart, since %s; %s", parts, reason, weldAdvice)
	}
	mg.checkIDs(Range(0, mg.NumPoints()), Range(0, mg.NumCells()))
	return mg.Mesh
}

// merge returns the mesh with one copy of each point and cell.
func (mg *merger) merge() *mesh.Mesh {
	mg.checkIDs(mg.point, mg.cell)
	fillMissing(mg.PointFields, mg.point)
	fillMissing(mg.CellFields, mg.cell)
	mg.Nodes = submesh.Rows(mg.point, 1, mg.Nodes)
	for c, faces := range mg.Faces {
		mg.Faces[c] = mg.store.Copy(faces, mg.point)
	}
	for i, g := range mg.Groups {
		mg.Groups[i].Points = Set(submesh.Rows(mg.point, 1, g.Points))
		mg.Groups[i].Cells = Set(submesh.Rows(mg.cell, 1, g.Cells))
	}
	mg.Periodic = submesh.Links(mg.Periodic, func(p int32) int32 { return mg.point[p] })
	var cells []int32
	for c, same := range mg.cell {
		if int(same) == c {
			cells = append(cells, same)
		}
	}
	keep := make([]bool, mg.NumPoints())
	for _, p := range mg.point {
		keep[p] = true
	}
	return submesh.Keep(mg.Mesh, cells, keep)
}

// fillMissing gives a tuple that stands for others the values that it lacks, and their groups.
func fillMissing(fields []mesh.Field, same []int32) {
	for _, f := range fields {
		isMask := vtkcell.IsGroupMask(f)
		for i, other := range same {
			for j := 0; j < f.Components && int(other) != i; j++ {
				from, to := i*f.Components+j, int(other)*f.Components+j
				if isMask {
					f.Ints[to] |= f.Ints[from]
				} else if f.Ints == nil && math.IsNaN(f.Values[to]) {
					f.Values[to] = f.Values[from]
				}
			}
		}
	}
}
