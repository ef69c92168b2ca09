package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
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

// Triangulate returns the complex of m, with its sides glued as periodic says.
func Triangulate(m *mesh.Mesh, periodic string) (*discretize.Triangulation, error) {
	if periodic == "" {
		return discretize.Triangulate(m)
	}
	axes, err := PeriodicAxes(periodic)
	if err != nil {
		return nil, err
	}
	links := m.Periodic
	if axes != nil {
		if links, err = discretize.OppositeSides(m, axes...); err != nil {
			return nil, err
		}
	}
	if len(links) == 0 {
		return nil, errors.New("the file pairs no periodic points; Options.Periodic x,y glues opposite sides instead")
	}
	return discretize.TriangulatePeriodic(m, links)
}

// triangulate makes the job's whole complex from m.
func (j *Job) triangulate(m *mesh.Mesh) (err error) {
	if j.Periodic == "" && len(m.Periodic) > 0 {
		j.Tell("the mesh has periodic pairs, which are not glued without Options.Periodic file")
	}
	j.whole, err = Triangulate(m, j.Periodic)
	return err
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
