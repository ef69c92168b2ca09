package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// ownPairs is the value of Periodic that glues by the pairs in the file.
const ownPairs = "file"

// PeriodicAxes returns the axes that a value of Periodic names. There are none in "" and in "file".
func PeriodicAxes(periodic string) (axes []int, err error) {
	if periodic == "" || periodic == ownPairs {
		return nil, nil
	}
	for name := range strings.SplitSeq(periodic, ",") {
		axis := slices.Index([]string{"x", "y", "z"}, strings.ToLower(strings.TrimSpace(name)))
		if axis < 0 || slices.Contains(axes, axis) {
			return nil, fmt.Errorf("Options.Periodic %q is neither file nor a list of axes, such as x,y", periodic)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// links returns the sides of m that the job glues.
func (j *Job) links(m *mesh.Mesh) ([]mesh.Link, error) {
	axes, err := PeriodicAxes(j.Periodic)
	switch {
	case err != nil:
		return nil, err
	case j.archive != nil:
		return j.archive.Glued, nil
	case axes != nil:
		return discretize.OppositeSides(m, axes...)
	case j.Periodic == "":
		return nil, nil
	case len(m.Periodic) == 0:
		return nil, errors.New("the file pairs no periodic points; Options.Periodic x,y glues opposite sides instead")
	}
	return m.Periodic, nil
}

// triangulate makes the job's whole complex from m, and orients it.
func (j *Job) triangulate(m *mesh.Mesh) error {
	if j.Periodic == "" && len(m.Periodic) > 0 {
		j.Tell("the mesh has periodic pairs, which are not glued without Options.Periodic file")
	}
	lent := j.Reuse.lendWhole(j, m)
	if lent {
		return nil
	}
	links, err := j.links(m)
	if err != nil {
		return err
	}
	if links == nil {
		j.whole, err = discretize.Triangulate(m)
	} else {
		j.whole, err = discretize.TriangulatePeriodic(m, links)
	}
	if err != nil {
		return err
	}
	j.orient(j.whole, m, nil)
	j.Reuse.keepWhole(j)
	return nil
}

// WithBoundary returns m with the groups that it implies among the names. Sides that the job glues are no boundary.
func (j *Job) WithBoundary(m *mesh.Mesh, names ...string) (*mesh.Mesh, error) {
	bounded, notes := adjacency.WithGroups(m, names...)
	j.Tell(notes...)
	if bounded == m || j.Periodic == "" && (j.archive == nil || j.archive.Glued == nil) {
		return bounded, nil
	}
	links, err := j.links(m)
	if err != nil {
		return nil, err
	}
	class := make([]int32, m.NumPoints())
	for p := range class {
		class[p] = int32(p)
	}
	for _, link := range links {
		for pair := range slices.Chunk(link.Pairs, 2) {
			class[forest.Root(class, pair[0])] = forest.Root(class, pair[1])
		}
	}
	// Two facets are glued if they have the same corners in the quotient.
	key := func(c int32) string {
		corners := slices.Clone(bounded.Cell(int(c)))
		if kind := bounded.Types[c]; kind.Order() > 1 {
			corners = corners[:kind.Linear().NumNodes()]
		}
		for i, p := range corners {
			corners[i] = forest.Root(class, p)
		}
		slices.Sort(corners)
		return fmt.Sprint(corners)
	}
	group, count := &bounded.Groups[len(bounded.Groups)-1], map[string]int{}
	for _, c := range group.Cells {
		count[key(c)]++
	}
	group.Cells = slices.DeleteFunc(group.Cells, func(c int32) bool { return count[key(c)] > 1 })
	return bounded, nil
}

// releaseArchive lets the job build its own complex from an archive's mesh, if that is to be glued anew.
// Gluing orders the vertices afresh, which values on the stored complex would not survive.
func (j *Job) releaseArchive() error {
	a := j.archive
	switch {
	case a == nil || j.Periodic == "":
	case a.Mesh == nil:
		return errors.New("Options.Periodic needs a mesh, and this archive holds only a complex")
	case !j.usesArchive() && len(j.stored()) == 0:
		j.archive = nil
	case a.Glued != nil:
		j.Tell("the archive is glued already, and stays as it is")
	default:
		return errors.New("Options.Periodic cannot glue an archive's transports and cochains; " +
			"give it when the archive is written")
	}
	return nil
}

// isPeriodic reports whether the job's complex is glued.
func (j *Job) isPeriodic() bool { return j.whole.Cover() != j.whole }

// holding tells for each vertex of the whole complex whether any of its points is marked.
func (j *Job) holding(marked []bool) []bool {
	held, images := make([]bool, j.whole.Complex.Len(0)), j.whole.Images(0)
	for v, p := range j.whole.Cover().Node {
		if images != nil {
			v = int(images[v])
		}
		held[v] = held[v] || marked[p]
	}
	return held
}

// unglued returns cochains for a picture of the unglued mesh, in the gauge in which the connection was given. After
// a restriction or another gauge they are not the discretizer's, and stay: each copy of a vertex shows the same value.
func (c *Calculus[T]) unglued(cochains []exporters.Named[T]) []exporters.Named[T] {
	cochains = slices.Clone(cochains)
	for i, named := range cochains {
		if lifted, err := c.discretizer.Unglue(named.Cochain); err == nil {
			cochains[i].Cochain = lifted
		}
	}
	return cochains
}
