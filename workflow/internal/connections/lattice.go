package connections

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/lattice"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn/formula"
)

// coframe takes each edge to the crystal's axes.
var coframe = Extra{Name: "e", Kind: bundle.VectorKind, Degree: 1}

const degree = math.Pi / 180

// A texture is the orientations of a crystal: three angles, a quaternion or a matrix.
type texture struct {
	entries []formula.Expr
	lattice.Options
}

func crystalLattice(p Parameters) (_ *Connection, err error) {
	var x texture
	if x.entries, err = orientationFormulas(p); err != nil {
		return nil, err
	}
	if p.Has("symmetry") {
		known := []string{string(lattice.Cubic), string(lattice.Hexagonal), string(lattice.None)}
		if !slices.Contains(known, p.Text("symmetry")) {
			return nil, p.Errorf("symmetry", "%w", spell.Unknown("symmetry", p.Text("symmetry"), known))
		}
		x.Symmetry = lattice.Symmetry(p.Text("symmetry"))
	}
	if p.Has("boundary") {
		angle, err := p.Number("boundary")
		if err != nil {
			return nil, err
		}
		if angle <= 0 || angle > 180 {
			return nil, p.Errorf("boundary", "expected an angle in degrees, above 0 and up to 180")
		}
		x.Boundary = angle * degree
	}
	return &Connection{Build: x.build}, nil
}

func orientationFormulas(p Parameters) ([]formula.Expr, error) {
	if p.Has("r") == p.Has("euler") {
		return nil, p.Errorf("euler", "a lattice needs its orientations, either as r or as euler")
	}
	key, sizes, expected := "r", []int{4, 9}, "a 3×3 rotation matrix, or a quaternion [w, x, y, z]"
	if p.Has("euler") {
		key, sizes, expected = "euler", []int{3}, "Bunge's three angles, in radians"
	}
	_, entries, err := p.Array(key)
	if err == nil && (!slices.Contains(sizes, len(entries)) || slices.ContainsFunc(entries, formula.Expr.IsComplex)) {
		err = p.Errorf(key, "expected %s: real formulas, or a field", expected)
	}
	return entries, err
}

func (x texture) build(ctx context.Context, flat *discretize.Triangulation, opt discretize.Options) (*Built, error) {
	k, analyze := 0, lattice.AtVertices
	jumps := func(v symbolic.Variable) bool {
		return v.Order() > 0 || sample.PlaceOf(flat.Mesh, v) != sample.OnPoints
	}
	if slices.ContainsFunc(fieldsOf(x.entries), jumps) {
		k, analyze = flat.Complex.Dim(), lattice.InCells
	}
	values, err := flat.Sample(ctx, "the orientation", k, x.entries, opt.Map)
	if err != nil {
		return nil, err
	}
	t, err := flat.Mapped(opt.Map)
	if err != nil {
		return nil, err
	}
	orientations := make([]lattice.Orientation, t.Complex.Len(k))
	for i := range orientations {
		if orientations[i], err = orientationOf(values[i*len(x.entries):][:len(x.entries)]); err != nil {
			return nil, fmt.Errorf("the orientation of %s: %w", t.Describe(k, i), err)
		}
	}
	c, err := analyze(t, orientations, x.Options)
	if err != nil {
		return nil, err
	}
	b := &Built{Real: c.Bundle, Cochains: map[Extra][]float64{coframe: c.Coframe.Values()}, Arrays: defectArrays(c)}
	grain := mesh.Field{Name: "grain", Components: 1}
	for _, number := range c.Grain {
		grain.Values = append(grain.Values, float64(number))
	}
	if k == 0 {
		b.PointArrays = append(b.PointArrays, grain)
	} else {
		b.Arrays = append(b.Arrays, grain)
	}
	b.Advice = defectAdvice(c, t.Complex.Dim(), k == 0)
	if largest := floats.Norm(values, math.Inf(1)); len(x.entries) == 3 && largest > 2.01*math.Pi {
		b.Notes = []string{fmt.Sprintf("Bunge's angles are read in radians, but reach %.4g; "+
			"if they are in degrees, multiply them by pi/180", largest)}
	}
	return b, nil
}

func orientationOf(v []float64) (lattice.Orientation, error) {
	switch len(v) {
	case 3:
		return lattice.FromEuler(v[0], v[1], v[2]), nil
	case 4:
		return lattice.FromQuaternion(v[0], v[1], v[2], v[3])
	}
	return lattice.FromMatrix([9]float64(v))
}

func defectArrays(c *lattice.Crystal) []mesh.Field {
	norm := mesh.Field{Name: "nye_norm", Components: 1}
	for alpha := range slices.Chunk(c.Nye, 9) {
		norm.Values = append(norm.Values, linalg.Norm(alpha))
	}
	inDegrees := func(name string, angles []float64) mesh.Field {
		return mesh.Field{Name: name, Components: 1,
			Values: floats.ScaleTo(make([]float64, len(angles)), 1/degree, angles)}
	}
	return []mesh.Field{
		tensorField("nye", c.Nye), norm,
		inDegrees("misorientation", c.Misorientation), inDegrees("disclination", c.Disclination),
	}
}

// defectAdvice tells what Nye's tensor leaves out.
func defectAdvice(c *lattice.Crystal, dim int, onPoints bool) (notes []string) {
	if grains := slices.Max(c.Grain); grains > 1 && onPoints {
		notes = append(notes, fmt.Sprintf("there are %d grains; nye is 0 in the cells that a boundary crosses", grains))
	} else if grains > 1 {
		notes = append(notes, fmt.Sprintf("there are %d grains; their boundaries stay out of nye", grains))
	}
	if dim < 3 {
		notes = append(notes, "the mesh is no volume, so nye takes the orientation not to change across it")
	}
	return notes
}
