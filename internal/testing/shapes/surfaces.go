// Package shapes generates small meshes of known topology, for tests and examples.
//
// Orientable shapes are wound coherently: closed surfaces outward, plane ones
// about +z. No two points of a shape coincide.
package shapes

import (
	"math"

	"github.com/dvb/dvb/formats/mesh"
)

// Circle returns the unit circle in the plane z = 0 as n ≥ 3 lines.
func Circle(n int) *mesh.Mesh {
	m := &mesh.Mesh{}
	for i := range n {
		addPoint(m, cylindrical(1, float64(i)/float64(n), 0))
		m.AddCell(mesh.Line, int32(i), int32((i+1)%n))
	}
	return m
}

// Plate returns the unit square in the plane z = 0, as 2·nx·ny triangles.
func Plate(nx, ny int) *mesh.Mesh {
	return sheet(nx, ny, free, free, func(u, v float64) [3]float64 { return [3]float64{u, v, 0} })
}

// Annulus returns the ring between two radii about the z axis. It needs sectors ≥ 3.
func Annulus(inner, outer float64, rings, sectors int) *mesh.Mesh {
	return sheet(sectors, rings, periodic, free, func(u, v float64) [3]float64 {
		return cylindrical(outer+v*(inner-outer), u, 0)
	})
}

// Torus returns the torus of radii 2 and 1 about the z axis, with n ≥ 3 steps
// around the axis and m ≥ 3 around the tube.
func Torus(n, m int) *mesh.Mesh {
	return sheet(n, m, periodic, periodic, func(u, v float64) [3]float64 {
		tube := cylindrical(1, v, 0)
		return cylindrical(2+tube[0], u, tube[1])
	})
}

// Moebius returns a Möbius strip of width 1 along the unit circle, with n ≥ 3 steps along and m across.
func Moebius(n, m int) *mesh.Mesh {
	return sheet(n, m, twisted, free, func(u, v float64) [3]float64 {
		ruling := cylindrical(v-0.5, u/2, 0)
		return cylindrical(1+ruling[0], u, ruling[1])
	})
}

// Klein returns the figure-eight immersion of the Klein bottle, with n ≥ 3 steps
// around the z axis and m ≥ 5 along the figure. An odd m keeps its points distinct.
func Klein(n, m int) *mesh.Mesh {
	return sheet(n, m, twisted, periodic, func(u, v float64) [3]float64 {
		a, b := math.Sin(2*math.Pi*v), math.Sin(4*math.Pi*v)/2
		sin, cos := math.Sincos(math.Pi * u)
		return cylindrical(2+cos*a-sin*b, u, sin*a+cos*b)
	})
}

// Disc returns the unit disc in the plane z = 0, as 6·rings² triangles.
func Disc(rings int) *mesh.Mesh {
	m := &mesh.Mesh{Points: make([]float64, 3)}
	// Ring r has 6r points.
	at := func(r, j int) int32 {
		if r == 0 {
			return 0
		}
		return int32(1 + 3*r*(r-1) + j%(6*r))
	}
	for r := 1; r <= rings; r++ {
		for j := range 6 * r {
			addPoint(m, cylindrical(float64(r)/float64(rings), float64(j)/float64(6*r), 0))
			below := j - j/r
			m.AddCell(mesh.Triangle, at(r, j), at(r, j+1), at(r-1, below))
			if j%r < r-1 {
				m.AddCell(mesh.Triangle, at(r, j+1), at(r-1, below+1), at(r-1, below))
			}
		}
	}
	return m
}

// A gluing tells how two opposite sides of the unit square meet.
type gluing int

const (
	free gluing = iota
	periodic
	twisted // (1, v) is (0, 1−v)
)

// points returns the number of distinct grid lines that n steps have.
func (g gluing) points(n int) int {
	if g == free {
		return n + 1
	}
	return n
}

// sheet triangulates the unit square on an nu×nv grid, glues its sides and maps it into space.
func sheet(nu, nv int, alongU, alongV gluing, place func(u, v float64) [3]float64) *mesh.Mesh {
	m, rows, columns := &mesh.Mesh{}, alongU.points(nu), alongV.points(nv)
	for i := range rows {
		for j := range columns {
			addPoint(m, place(float64(i)/float64(nu), float64(j)/float64(nv)))
		}
	}
	at := func(i, j int) int32 {
		if i == nu && alongU == twisted {
			j = nv - j
		}
		return int32(i%rows*columns + j%columns)
	}
	for i := range nu {
		for j := range nv {
			m.AddCell(mesh.Triangle, at(i, j), at(i+1, j), at(i+1, j+1))
			m.AddCell(mesh.Triangle, at(i, j), at(i+1, j+1), at(i, j+1))
		}
	}
	return m
}

// cylindrical returns the point at the given radius, angle in turns, and height.
func cylindrical(radius, turns, z float64) [3]float64 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return [3]float64{radius * cos, radius * sin, z}
}

func addPoint(m *mesh.Mesh, p [3]float64) int32 {
	m.Points = append(m.Points, p[:]...)
	return int32(m.NumPoints() - 1)
}

func point(m *mesh.Mesh, i int32) [3]float64 { return [3]float64(m.Points[3*int(i):]) }
