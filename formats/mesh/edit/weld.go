package edit

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/weld"
)

// Weld returns a valid mesh with its close points joined. It takes the points in order, and
// joins each to the nearest point kept so far that lies within eps. So no point moves by more
// than eps, and those kept lie further apart. They keep their own ids and field values.
func Weld(ctx context.Context, m *mesh.Mesh, eps float64) (*mesh.Mesh, error) {
	var renumber []int32
	var err error
	if eps == 0 {
		renumber, err = weld.Equal(ctx, m.Points)
	} else {
		renumber, err = closePoints(ctx, m.Points, eps)
	}
	if err != nil {
		return nil, err
	}
	var kept []int32
	for i, number := range renumber {
		if int(number) == len(kept) {
			kept = append(kept, int32(i))
		}
	}
	note := fmt.Sprintf("welding within %g left %d of %d points", eps, len(kept), m.NumPoints())
	return noted(renumbered(m, renumber, kept), note), nil
}

// closePoints gives each point the number of the one that it joins, among those that are kept.
func closePoints(ctx context.Context, points []float64, eps float64) ([]int32, error) {
	extent := 0.0
	for _, x := range points {
		extent = max(extent, math.Abs(x))
	}
	renumber := make([]int32, len(points)/3)
	g := grid{eps: eps, width: max(4*eps, extent*0x1p-44), latest: make(map[[3]int64]int32, len(renumber))}
	for i := range renumber {
		if i%(1<<14) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p := [3]float64(points[3*i:])
		renumber[i] = g.nearest(p)
		if renumber[i] < 0 {
			renumber[i] = g.keep(p)
		}
	}
	return renumber, nil
}

// renumbered returns a copy of m with the kept points only, where point i has become renumber[i].
func renumbered(m *mesh.Mesh, renumber, kept []int32) *mesh.Mesh {
	out := *m
	out.Points, out.PointIDs = submesh.Rows(m.Points, 3, kept), submesh.Rows(m.PointIDs, 1, kept)
	out.PointFields = submesh.Fields(m.PointFields, kept)
	out.Nodes = submesh.Rows(renumber, 1, m.Nodes)
	out.Groups, out.Faces = slices.Clone(m.Groups), maps.Clone(m.Faces)
	out.Periodic = submesh.Links(m.Periodic, func(p int32) int32 { return renumber[p] })
	for i, g := range m.Groups {
		if g.Points != nil {
			out.Groups[i].Points = slices.Compact(slices.Sorted(slices.Values(submesh.Rows(renumber, 1, g.Points))))
		}
	}
	var store mesh.FaceStore
	for c, faces := range m.Faces {
		out.Faces[c] = store.Copy(faces, renumber)
	}
	return &out
}

// A grid sorts points into cubes, each with a linked list.
type grid struct {
	eps, width float64
	points     []float64
	// latest is the last point of each cube, and earlier the one before each point; both count from 1.
	latest  map[[3]int64]int32
	earlier []int32
}

// cube returns the cube of p moved along every axis by shift, a fraction of the width.
func (g *grid) cube(p [3]float64, shift float64) (cube [3]int64) {
	for k, x := range p {
		cube[k] = int64(math.Floor(x/g.width + shift))
	}
	return cube
}

func (g *grid) keep(p [3]float64) int32 {
	cube := g.cube(p, 0)
	g.points, g.earlier = append(g.points, p[:]...), append(g.earlier, g.latest[cube])
	g.latest[cube] = int32(len(g.earlier))
	return int32(len(g.earlier) - 1)
}

// nearest returns the nearest point within eps of p, or -1.
func (g *grid) nearest(p [3]float64) int32 {
	const reach = 0.26 // A little over eps/width, for rounding.
	lo, hi := g.cube(p, -reach), g.cube(p, reach)
	best, least := int32(-1), g.eps
	for x := lo[0]; x <= hi[0]; x++ {
		for y := lo[1]; y <= hi[1]; y++ {
			for z := lo[2]; z <= hi[2]; z++ {
				for i := g.latest[[3]int64{x, y, z}]; i > 0; i = g.earlier[i-1] {
					q := g.points[3*int(i-1):]
					d := math.Hypot(math.Hypot(p[0]-q[0], p[1]-q[1]), p[2]-q[2])
					if d <= least {
						best, least = i-1, d
					}
				}
			}
		}
	}
	return best
}
