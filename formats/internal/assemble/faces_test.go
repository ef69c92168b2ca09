package assemble

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A shape is recognized however its points are numbered, and its faces are ordered, started and wound.
func TestShapesAreRecognizedFromTheirFaces(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	volumes := map[mesh.CellType]float64{mesh.Tetra: 1. / 6, mesh.Pyramid: 1. / 3, mesh.Wedge: 0.5, mesh.Hexahedron: 1}
	for trial := range 400 {
		shape, winding := mesh.Tetra+mesh.CellType(trial%4), Winding(trial%8 < 4)
		number := rng.Perm(shape.NumNodes())
		m := &mesh.Mesh{Points: make([]float64, 3*len(number))}
		for k, p := range number {
			copy(m.Points[3*p:3*p+3], shape.ReferenceNodes()[3*k:])
			m.Points[3*p+2] *= 1e-6
		}
		var faces, sides Table
		var own []int32
		for _, f := range rng.Perm(len(shape.Faces())) {
			face, start := slices.Clone(shape.Faces()[f]), rng.IntN(3)
			for k := range face {
				face[k] = int32(number[shape.Faces()[f][(k+start)%len(face)]])
			}
			own = append(own, int32(faces.Len()))
			if rng.IntN(2) == 0 {
				slices.Reverse(face)
				if winding == Trusted {
					own[len(own)-1] ^= -1
				}
			}
			faces.Add(face...)
		}
		sides.Add(own...)
		testenv.Must(0, AddSolids(t.Context(), m, faces, sides, winding))
		if size := element.Size(m, 0)[0]; m.Types[0] != shape || math.Abs(size/1e-6-volumes[shape]) > 1e-12 {
			t.Fatalf("the faces %v of a %v give a %v of size %g", faces, shape, m.Types[0], size)
		}
	}
}

// Six quadrilaterals need not make a hexahedron.
func TestWhatIsNoShapeStaysAPolyhedron(t *testing.T) {
	for _, loops := range [][][]int32{
		{{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 8}},
		{{0, 3, 2, 1}, {0, 1, 4, 4}, {0, 4, 7, 3}, {1, 2, 6, 4}, {2, 3, 7, 6}, {4, 4, 6, 7}},
		{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {0, 3, 2}},
	} {
		if got := recognize(loops, new([8]int32)); got != mesh.Polyhedron {
			t.Errorf("%v is taken for a %v", loops, got)
		}
	}
}

func TestJointsLeaveASlitOpen(t *testing.T) {
	// The larger part has the origin twice, and the other has it once.
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 0, 0, 5, 0, 0, math.Copysign(0, -1), 0, 0}}
	m.AddCell(mesh.Line, 0, 1)
	m.AddCell(mesh.Line, 3, 4)
	joints := NewJoints(m.Points)
	joints.JoinEqual([]int{0, 3, 5}, func(_, q int32) int { return 1 + int(q) })
	n := joints.Apply(m)
	n.AddField(m, mesh.Field{Name: "smooth", Components: 1, Values: []float64{1, 2, math.NaN(), 4, 3}})
	n.AddField(m, mesh.Field{Name: "jump", Components: 1, Values: []float64{1, 2, 3, 4, 5}})
	if !slices.Equal(m.Nodes, []int32{0, 1, 3, 2}) || !slices.Equal(m.PointFields[0].Values, []float64{1, 2, 3, 4}) ||
		!slices.Equal(m.CornerFields[0].Values, []float64{1, 2, 4, 5}) {
		t.Errorf("got %+v", m)
	}
}
