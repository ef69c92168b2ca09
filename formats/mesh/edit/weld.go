package edit

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/weld"
	"github.com/dvb/dvb/internal/linalg/vec"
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
	return submesh.Noted(renumbered(m, renumber, kept), note), nil
}

// closePoints gives each point the number of the one that it joins, among those that are kept.
func closePoints(ctx context.Context, points []float64, eps float64) ([]int32, error) {
	search := locate.NewPoints(points)
	point := func(i int32) vec.Point { return vec.Point(points[3*int(i):]) }
	// Each point that is kept claims the later ones near it. Those kept lie apart, so few claim any one.
	renumber := slices.Repeat([]int32{-1}, len(points)/3)
	var kept, near []int32
	for i := range int32(len(renumber)) {
		if i%(1<<14) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if renumber[i] >= 0 {
			continue
		}
		renumber[i], kept = int32(len(kept)), append(kept, i)
		near = search.Within(near[:0], point(i), eps)
		for _, j := range near {
			x, claim := point(j), renumber[j]
			if j > i && (claim < 0 || vec.Distance(x, point(i)) <= vec.Distance(x, point(kept[claim]))) {
				renumber[j] = renumber[i]
			}
		}
	}
	return renumber, nil
}

// renumbered returns a copy of m with the kept points only, where point i has become renumber[i].
// That is negative for a point that is dropped, which no cell may use.
func renumbered(m *mesh.Mesh, renumber, kept []int32) *mesh.Mesh {
	out := *m
	out.Points, out.PointIDs = submesh.Rows(m.Points, 3, kept), submesh.Rows(m.PointIDs, 1, kept)
	out.PointFields = submesh.Fields(m.PointFields, kept)
	out.Nodes = submesh.Rows(renumber, 1, m.Nodes)
	out.Groups, out.Faces = slices.Clone(m.Groups), maps.Clone(m.Faces)
	out.Periodic = submesh.Links(m.Periodic, func(p int32) int32 { return renumber[p] })
	for i, g := range m.Groups {
		if g.Points != nil {
			members := slices.DeleteFunc(submesh.Rows(renumber, 1, g.Points), func(p int32) bool { return p < 0 })
			out.Groups[i].Points = assemble.Set(members)
		}
	}
	var store mesh.FaceStore
	for c, faces := range m.Faces {
		out.Faces[c] = store.Copy(faces, renumber)
	}
	return &out
}
