package edit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Move returns m on new points, three coordinates for each. The result holds that slice. Fields keep their values.
//
// If the move is a mirror, the cells are wound anew, so that solids keep their sign and facets face the side that
// they did. A move that turns only some cells inside out gets a note. A periodic link stays if a rigid motion
// still lays its one side on the other, and is otherwise dropped with a note.
func Move(m *mesh.Mesh, points []float64) (*mesh.Mesh, error) {
	if len(points) != len(m.Points) {
		return nil, fmt.Errorf("got %d coordinates for %d points", len(points), m.NumPoints())
	}
	if err := checkFinite(m, points); err != nil {
		return nil, err
	}
	moved := *m
	moved.Points = points
	notes := refitLinks(m, &moved)

	space := max(adjacency.Space(m), adjacency.Space(&moved))
	var mirrored bool
	if m.Dimension() == space {
		var folded []int
		if mirrored, folded = compareSigns(m, &moved); len(folded) > 0 {
			notes = append(notes, fmt.Sprintf("moving the points flattens %d of the cells or turns them inside out, "+
				"such as cell %d", len(folded), label(m.CellIDs, folded[0])))
		}
	} else {
		mirrored = isReflection(m.Points, points)
	}
	if mirrored {
		moved = *Rewind(&moved, func(c int) bool { return m.Types[c].Dimension() >= max(space-1, 1) })
	}
	return submesh.Noted(&moved, notes...), nil
}

func checkFinite(m *mesh.Mesh, points []float64) error {
	i := slices.IndexFunc(points, func(x float64) bool { return !vec.IsFinite(x) })
	if i < 0 {
		return nil
	}
	p := i / 3
	return fmt.Errorf("point %d at %.6g moves to %.6g, which is not finite",
		label(m.PointIDs, p), m.Points[3*p:][:3], points[3*p:][:3])
}

// label returns the number by which a user knows item i.
func label(ids []int64, i int) int64 {
	if ids == nil {
		return int64(i)
	}
	return ids[i]
}

// compareSigns reports whether most cells of the highest dimension change their sign,
// and lists those that go against the majority or lose their size.
func compareSigns(m, moved *mesh.Mesh) (mirrored bool, folded []int) {
	before, after, dim := element.Signs(m), element.Signs(moved), m.Dimension()
	votes := 0
	for c, t := range m.Types {
		if t.Dimension() == dim {
			votes += int(before[c] * after[c])
		}
	}
	usual := int8(cmp.Or(cmp.Compare(votes, 0), 1))
	for c, t := range m.Types {
		if t.Dimension() == dim && before[c] != 0 && before[c]*after[c] != usual {
			folded = append(folded, c)
		}
	}
	return usual < 0, folded
}

// isReflection reports whether the points q are near a mirror image of the points p, which must span space.
// With C the covariance, det C(q,p) / √(det C(p,p) · det C(q,q)) is −1 for an affine map that mirrors, and 1 for
// one that does not. Halfway is the test.
func isReflection(p, q []float64) bool {
	pp, qq := covariance(p, p), covariance(q, q)
	return pp > 1e-14 && qq > 1e-14 && covariance(q, p) < -math.Sqrt(pp*qq)/2
}

// covariance returns the determinant of the covariance of two tables of points, each scaled to a unit box.
func covariance(p, q []float64) float64 {
	boxP, boxQ := element.BoundsOf(p), element.BoundsOf(q)
	overP, overQ := 1/vec.Norm(boxP.Extent()), 1/vec.Norm(boxQ.Extent())
	weight := 3 / float64(len(p))
	var moment [9]float64
	var meanP, meanQ vec.Point
	for i := 0; i < len(p); i += 3 {
		a := vec.Scale(overP, vec.Sub(vec.Point(p[i:]), boxP.Low))
		b := vec.Scale(overQ, vec.Sub(vec.Point(q[i:]), boxQ.Low))
		meanP, meanQ = vec.AddScaled(meanP, weight, a), vec.AddScaled(meanQ, weight, b)
		for k := range moment {
			moment[k] += weight * a[k/3] * b[k%3]
		}
	}
	for k := range moment {
		moment[k] -= meanP[k/3] * meanQ[k%3]
	}
	return linalg.Det(3, moment[:])
}

// refitLinks gives moved those links of m that still hold, with their new motions, and returns a note of the others.
func refitLinks(m, moved *mesh.Mesh) (notes []string) {
	if len(m.Periodic) == 0 {
		return nil
	}
	size := func(m *mesh.Mesh) float64 { return vec.Norm(element.BoundsOf(m.Points).Extent()) }
	oldSize, newSize := size(m), size(moved)

	// A large side tells its motion best, and hands it on to the links of its rim, which had the same.
	links := slices.Clone(m.Periodic)
	order := count(len(links))
	slices.SortStableFunc(order, func(a, b int32) int { return len(links[b].Pairs) - len(links[a].Pairs) })
	successor := map[affine.Map]affine.Map{}
	for _, i := range order {
		link := &links[i]
		before, after := pairing(m, link), pairing(moved, link)
		given := affine.FromMatrix(link.Affine)
		// A file of six digits may miss by that much from the start.
		_, miss := before.Worst(before.Fit(given, 1e-12*oldSize))
		rounding := 1e-12 * newSize
		if miss > 0 {
			rounding += 4 * miss * newSize / oldSize
		}
		hint, known := successor[given]
		if !known {
			hint = given
		}
		g := after.Fit(hint, rounding)
		switch {
		case !after.Fits(g, max(rounding, 1e-6*newSize)):
			link.Pairs = nil
		case link.Affine != nil:
			link.Affine = g.Matrix()
			if !known {
				successor[given] = g
			}
		}
	}
	moved.Periodic = slices.DeleteFunc(links, func(link mesh.Link) bool { return link.Pairs == nil })
	if lost := len(m.Periodic) - len(moved.Periodic); lost > 0 {
		notes = append(notes, fmt.Sprintf("%d of the %d periodic links are dropped: "+
			"once the points are moved, their sides are not copies of each other", lost, len(m.Periodic)))
	}
	return notes
}

// pairing returns the places of a link's originals and of their copies.
func pairing(m *mesh.Mesh, link *mesh.Link) (p affine.Pairing) {
	for pair := range slices.Chunk(link.Pairs, 2) {
		p.To = append(p.To, vec.Point(m.Points[3*int(pair[0]):]))
		p.From = append(p.From, vec.Point(m.Points[3*int(pair[1]):]))
	}
	return p
}
