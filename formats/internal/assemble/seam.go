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

// A seam is some parts laid side by side, and which of their points and cells are copies of each other.
type seam struct {
	*joiner
	// borrowed marks the points that their part flags as another's.
	borrowed []bool
	// point and cell give the copy that stands for each, and joined counts the points that are not their own.
	point, cell []int32
	joined      int
	// clashes tells that one id is on points that lie apart.
	clashes bool
	// filled counts the parts that have points.
	filled int
}

func newSeam(parts []*mesh.Mesh) (*seam, error) {
	s := &seam{joiner: newJoiner()}
	ids, hidden := make([][]int64, len(parts)), 0
	for i, part := range parts {
		if err := part.Validate(); err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
		vtkcell.AdoptGlobalIDs(part)
		part, n := vtkcell.Visible(vtkcell.Owned(part))
		hidden += n
		s.borrowed = append(s.borrowed, spread(vtkcell.TakeGhostFlags(part), part.NumPoints())...)
		ids[i] = vtkcell.GlobalIDs(part)
		if part.NumPoints() > 0 {
			s.filled++
		}
		if err := s.add(part); err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
	}
	noteHidden(s.Mesh, hidden)
	if err := s.makeFields(); err != nil {
		return nil, err
	}
	s.matchPoints(ids)
	s.matchCells()
	return s, nil
}

// maxPlaces bounds the places that are searched for one id, since ids that mean nothing may all be equal.
const maxPlaces = 8

// matchPoints finds the copies of each point among those of earlier parts, and lets the owner's stand for all.
func (s *seam) matchPoints(ids [][]int64) {
	s.point = Range(0, s.NumPoints())
	if s.filled < 2 {
		return
	}
	// The distinct points with one id make a list, from latest through earlier. Both count from 1.
	latest, earlier := make(map[int64]int32, s.NumPoints()), make([]int32, s.NumPoints())
	owner, reach := Range(0, s.NumPoints()), Rounding(s.Points)
	for part, list := range ids {
		start := int32(s.pointStarts[part])
		for i, id := range list {
			p := start + int32(i)
			for q, tries := latest[id]-1, 0; q >= 0 && tries < maxPlaces; q, tries = earlier[q]-1, tries+1 {
				if q < start && Near(s.Points[3*int(p):], s.Points[3*int(q):], reach) {
					s.point[p] = q
					break
				}
			}
			if s.point[p] == p {
				s.clashes = s.clashes || 0 < latest[id] && latest[id] <= start
				earlier[p], latest[id] = latest[id], p+1
				continue
			}
			s.joined++
			if q := s.point[p]; s.borrowed[owner[q]] && !s.borrowed[p] {
				owner[q] = p
			}
		}
	}
	s.point = submesh.Rows(owner, 1, s.point)
}

// matchCells finds the cells that an earlier part has too: with the same type, points and id.
func (s *seam) matchCells() {
	s.cell = Range(0, s.NumCells())
	shared := make([]bool, s.NumPoints())
	for p, q := range s.point {
		if int32(p) != q {
			shared[p], shared[q] = true, true
		}
	}
	sewn := mesh.Mesh{Types: s.Types, Offsets: s.Offsets, Nodes: submesh.Rows(s.point, 1, s.Nodes)}
	isAlone := func(p int32) bool { return !shared[p] }
	hasIDs := len(s.CellIDs) == s.NumCells()
	var mine, theirs nodeSet
	seed, earliest, part := maphash.MakeSeed(), map[uint64]int{}, 0
	for c := range s.Types {
		for c >= s.cellStarts[part+1] {
			part++
		}
		if slices.ContainsFunc(sewn.Cell(c), isAlone) {
			continue
		}
		key := mine.of(&sewn, c).hash(seed)
		if hasIDs {
			key += uint64(s.CellIDs[c])
		}
		other, found := earliest[key]
		if !found {
			earliest[key] = c
		} else if other < s.cellStarts[part] && slices.Equal(mine, theirs.of(&sewn, other)) {
			s.cell[c] = int32(other)
		}
	}
}

// disagreements names the fields that two parts give different values on one point or cell.
func (s *seam) disagreements() (names []string) {
	for _, f := range s.PointFields {
		if disagrees(f, s.point, s.borrowed) {
			names = append(names, f.Name)
		}
	}
	for _, f := range s.CellFields {
		if disagrees(f, s.cell, nil) {
			names = append(names, f.Name)
		}
	}
	return names
}

// disagrees compares each tuple with the one that stands for it, to single precision.
// A borrowed tuple does not count, since a solver need not keep it up to date.
func disagrees(f mesh.Field, same []int32, borrowed []bool) bool {
	if vtkcell.IsGroupMask(f) {
		return false
	}
	tolerance := 1e-6 * largest(f.Values)
	for i, other := range same {
		if int(other) == i || borrowed != nil && borrowed[i] {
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
func (s *seam) apart(parts, reason string) *mesh.Mesh {
	if s.filled > 1 {
		Notef(s.Mesh, "the %s are apart, since %s; %s", parts, reason, weldAdvice)
	}
	s.checkIDs(Range(0, s.NumPoints()), Range(0, s.NumCells()))
	return s.Mesh
}

// sew returns the mesh with one copy of each point and cell.
func (s *seam) sew() *mesh.Mesh {
	s.checkIDs(s.point, s.cell)
	complete(s.PointFields, s.point)
	complete(s.CellFields, s.cell)
	s.Nodes = submesh.Rows(s.point, 1, s.Nodes)
	for _, faces := range s.Faces {
		for i, face := range faces {
			faces[i] = submesh.Rows(s.point, 1, face)
		}
	}
	for i, g := range s.Groups {
		s.Groups[i].Points = Set(submesh.Rows(s.point, 1, g.Points))
		s.Groups[i].Cells = Set(submesh.Rows(s.cell, 1, g.Cells))
	}
	s.Periodic = submesh.Links(s.Periodic, func(p int32) int32 { return s.point[p] })
	var cells []int32
	for c, same := range s.cell {
		if int(same) == c {
			cells = append(cells, same)
		}
	}
	keep := make([]bool, s.NumPoints())
	for _, p := range s.point {
		keep[p] = true
	}
	return submesh.Keep(s.Mesh, cells, keep)
}

// complete gives a tuple that stands for others the values that it lacks, and their groups.
func complete(fields []mesh.Field, same []int32) {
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
