package split

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A star-shaped polygon has the area Σ r r' sin(θ)/2. Triangles that all turn its way and sum to that fill it once.
func TestEarsFillConcavePolygons(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 3; n < 40; n++ {
		var points, radii []float64
		var loop []int32
		angle := 2 * math.Pi / float64(n)
		for i := range n {
			r := 0.1 + rng.Float64()
			sin, cos := math.Sincos(float64(i) * angle)
			points, radii, loop = append(points, 5, r*cos, r*sin), append(radii, r), append(loop, int32(i))
		}
		left := 0.0
		for i, r := range radii {
			left += r * radii[(i+1)%n] * math.Sin(angle)
		}
		triangles := Polygon(nil, points, loop)
		for _, triangle := range triangles {
			area := Area(points, triangle[:]...).X
			left -= area
			if area <= 0 {
				t.Errorf("a triangle of %d corners has the area %g", n, area/2)
			}
		}
		if len(triangles) != n-2 || math.Abs(left) > 1e-13 {
			t.Errorf("%d corners give %d triangles, which miss the area by %g", n, len(triangles), left/2)
		}
	}
}
