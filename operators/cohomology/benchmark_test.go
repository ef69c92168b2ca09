package cohomology_test

import (
	"os"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/cohomology"
)

// BenchmarkMillionTetrahedra times cohomology beside the building of the complex.
// A ball reduces to a point, so a solid with a hole and a cavity times the rest.
// DVB_BENCH_MESH names a mesh file to use as the ball.
func BenchmarkMillionTetrahedra(b *testing.B) {
	b.Run("ball", func(b *testing.B) {
		if path := os.Getenv("DVB_BENCH_MESH"); path != "" {
			benchmarkSolid(b, testenv.Must(formats.Read(path)), 1, 0, 0, 0)
		} else {
			benchmarkSolid(b, shapes.Box(55, 55, 55), 1, 0, 0, 0)
		}
	})
	b.Run("drilled", func(b *testing.B) {
		keep := func(i, j, k int) bool { return j/12 != 2 || i/12 != 1 && (i/12 != 3 || k/12 != 2) }
		benchmarkSolid(b, shapes.Renumber(random.New(1), shapes.Voxels(56, 56, 56, keep)), 1, 1, 1, 0)
	})
}

func benchmarkSolid(b *testing.B, m *mesh.Mesh, betti ...int) {
	b.Run("complex", func(b *testing.B) {
		for b.Loop() {
			triangulate(m)
		}
	})
	tri := triangulate(m)
	b.Run("trivial", func(b *testing.B) {
		for b.Loop() {
			expectSure(b, trivial(1)(tri), cohomology.Options{}, betti...)
		}
	})
	b.Run("rank3", func(b *testing.B) {
		e := gauged(random.New(1), trivial(3)(tri))
		for b.Loop() {
			expectSure(b, e, cohomology.Options{}, 3*betti[0], 3*betti[1], 3*betti[2], 3*betti[3])
		}
	})
}
