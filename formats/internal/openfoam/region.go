package openfoam

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
)

// A region is one mesh of a case with its fields, at all times.
type region struct {
	*layout
	name string
	// ranks lists the processors that are read: all, or one.
	ranks     []int
	meshTimes map[string][]timeFolder
	*kept
}

// kept is what steps share, for as long as they read it from the same files.
type kept struct {
	coordinates assemble.Latest[string, *coordinates]
	topology    assemble.Latest[string, *topology]
}

// coordinates has the points of each processor that is read.
type coordinates struct {
	ofParts [][]float64
	sources []string
	// whole has the points of the mesh that a topology makes.
	whole assemble.Latest[*topology, []float64]
}

func newRegions(l *layout, names []string) (regions []*region) {
	ranks := make([]int, len(l.processors))
	for i := range ranks {
		ranks[i] = i
	}
	for _, name := range names {
		regions = append(regions, &region{l, name, ranks, l.meshTimes(name), new(kept)})
	}
	return regions
}

// A reader reads a region at one time.
type reader struct {
	*region
	ctx     context.Context
	time    timeFolder
	sources []string

	m     *mesh.Mesh
	parts []*part
	// shapes has the geometry of each processor that a boundary condition has needed.
	shapes map[int]*shape
	points [][]float64
}

// key tells apart the versions of some files of the mesh.
func (r *reader) key(files ...string) string {
	key := fmt.Sprint(r.ranks[0])
	for _, file := range files {
		key += " " + r.instance(file).name
	}
	return key
}

func (r *reader) read() (*mesh.Mesh, error) {
	c, err := r.coordinates.Get(r.key("points"), r.readCoordinates)
	if err != nil {
		return nil, err
	}
	r.points, r.shapes = c.ofParts, map[int]*shape{}
	key := r.key("faces", "owner", "boundary", "cellZones", "faceZones", "pointZones")
	t, err := r.topology.Get(key, r.readTopology)
	if err != nil {
		return nil, err
	}
	for i, p := range t.parts {
		if n := len(r.points[i]) / 3; n != p.points {
			name, _ := r.meshFile("points")
			return nil, fmt.Errorf("%s: there are %d points, where the same faces had %d", name, n, p.points)
		}
	}
	r.m, r.parts, r.sources = assemble.Share(t.Mesh), t.parts, slices.Concat(c.sources, t.Sources)
	r.m.Points, _ = c.whole.Get(t, func() ([]float64, error) { return t.gather(r.points), nil })
	if err := r.readFields(); err != nil {
		return nil, err
	}
	r.m.Sources = r.sources
	return r.m, nil
}

func (r *reader) readPoints(rank int) (points []float64, err error) {
	name, _ := r.meshFile("points")
	err = r.parse(rank, name, func(p *parser) {
		a := p.array("vector")
		points = spelled(p, a.reals, a.n, 3, 1)
	})
	return points, err
}

func (r *reader) readCoordinates() (*coordinates, error) {
	c := new(coordinates)
	for _, rank := range r.ranks {
		points, err := r.readPoints(rank)
		if err != nil {
			return nil, err
		}
		c.ofParts = append(c.ofParts, points)
	}
	c.sources, r.sources = r.sources, nil
	return c, nil
}

// gather returns the points of the mesh, given those of its parts.
func (t *topology) gather(ofParts [][]float64) []float64 {
	if len(ofParts) == 1 {
		return ofParts[0]
	}
	points := huge.Make[float64](3 * t.points)
	for i, p := range slices.Backward(t.parts) {
		scatter(points, 3, p.pointRows, ofParts[i])
	}
	return points
}

// scatter puts tuple i of from into row rows[i] of a table, or into row i if rows is nil.
func scatter(table []float64, width int, rows []int32, from []float64) {
	if rows == nil {
		copy(table, from)
	}
	for i, row := range rows {
		copy(table[int(row)*width:][:width], from[i*width:])
	}
}

// inRows returns a copy of indices, each replaced by its entry of rows unless that is nil.
func inRows(rows, indices []int32) []int32 {
	if rows == nil {
		return slices.Clone(indices)
	}
	return submesh.Rows(rows, 1, indices)
}

// groupNames lists the names of patches, zones and groups of patches, whether or not these processors have members.
func (r *reader) groupNames() (names []string) {
	for _, g := range r.parts[0].declaredGroups() {
		names = append(names, g.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
