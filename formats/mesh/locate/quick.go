package locate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Large meshes are mostly of straight tetrahedra and hexahedra. These tests settle their plain cases several times
// as fast as a patch does, and leave it the others.

// A verdict is what a quick test says of a point and a cell.
type verdict uint8

const (
	unsure verdict = iota
	inside
	outside
)

// inTetra decides the plain cases of a straight tetrahedron by Cramer's rule. It is unsure just outside a face,
// and in a needle or a sliver.
func inTetra(a, b, c, d, x *element.Point) (local element.Point, v verdict) {
	ux, uy, uz := b[0]-a[0], b[1]-a[1], b[2]-a[2]
	vx, vy, vz := c[0]-a[0], c[1]-a[1], c[2]-a[2]
	wx, wy, wz := d[0]-a[0], d[1]-a[1], d[2]-a[2]
	rx, ry, rz := x[0]-a[0], x[1]-a[1], x[2]-a[2]
	// n = v×w and m = u×r give all four determinants.
	nx, ny, nz := vy*wz-vz*wy, vz*wx-vx*wz, vx*wy-vy*wx
	mx, my, mz := uy*rz-uz*ry, uz*rx-ux*rz, ux*ry-uy*rx
	volume := ux*nx + uy*ny + uz*nz
	if !(volume*volume > 1e-6*(ux*ux+uy*uy+uz*uz)*(vx*vx+vy*vy+vz*vz)*(wx*wx+wy*wy+wz*wz)) {
		return local, unsure
	}
	inverse := 1 / volume
	r, s, t := (rx*nx+ry*ny+rz*nz)*inverse, (wx*mx+wy*my+wz*mz)*inverse, -(vx*mx+vy*my+vz*mz)*inverse
	switch least := min(r, s, t, 1-r-s-t); {
	case least >= -slack:
		return element.Point{r, s, t}, inside
	case least < -10*mostSlack:
		return local, outside
	}
	return local, unsure
}

// inHexahedron decides the plain cases of a straight hexahedron. With r, s and t from −1 to 1 the cell is
// c + A(r, s, t) + b₀·rs + b₁·st + b₂·rt + b₃·rst, and the test works in the frame of c and A.
func (l *Locator) inHexahedron(nodes []int32, x *element.Point) (local element.Point, v verdict) {
	var p [8]*element.Point
	for a := range p {
		p[a] = l.point(nodes[a])
	}
	var axes, duals [3]element.Point
	// terms has the four b, then the point. All are eight times their size, as A is.
	var terms [5]element.Point
	for d := range 3 {
		// The sums and differences along r, and then along s.
		o := p[0][d]
		s0, s1, s2, s3 := p[1][d]-o, (p[2][d]-o)+(p[3][d]-o), (p[5][d]-o)+(p[4][d]-o), (p[6][d]-o)+(p[7][d]-o)
		d0, d1, d2, d3 := p[1][d]-o, p[2][d]-p[3][d], p[5][d]-p[4][d], p[6][d]-p[7][d]
		axes[0][d], axes[1][d], axes[2][d] = d0+d1+d2+d3, s1-s0+s3-s2, s2+s3-s0-s1
		terms[0][d], terms[1][d], terms[2][d], terms[3][d] = d1-d0+d3-d2, s3-s2-s1+s0, d2+d3-d0-d1, d3-d2-d1+d0
		terms[4][d] = 8*(x[d]-o) - (s0 + s1 + s2 + s3)
	}
	volume := vec.SetDuals(3, &axes, &duals)
	if !(volume*volume > 1e-6*dot(&axes[0], &axes[0])*dot(&axes[1], &axes[1])*dot(&axes[2], &axes[2])) {
		return local, unsure
	}
	var b [3][5]float64
	twist := 0.0
	for d := range b {
		for k := range terms {
			b[d][k] = dot(&duals[d], &terms[k])
		}
		most := math.Abs(b[d][0]) + math.Abs(b[d][1]) + math.Abs(b[d][2]) + math.Abs(b[d][3])
		if math.Abs(b[d][4]) > 1+most+20*mostSlack {
			return local, outside
		}
		twist = max(twist, most)
	}
	r, s, t := b[0][4], b[1][4], b[2][4]
	for range 6 {
		var miss element.Point
		for d, own := range [3]float64{r, s, t} {
			c := &b[d]
			miss[d] = c[4] - own - c[0]*r*s - c[1]*s*t - c[2]*r*t - c[3]*r*s*t
			axes[0][d] = c[0]*s + c[2]*t + c[3]*s*t
			axes[1][d] = c[0]*r + c[1]*t + c[3]*r*t
			axes[2][d] = c[1]*s + c[2]*r + c[3]*r*s
			axes[d][d]++
		}
		if vec.SetDuals(3, &axes, &duals) < 0.01 {
			break
		}
		dr, ds, dt := dot(&duals[0], &miss), dot(&duals[1], &miss), dot(&duals[2], &miss)
		r, s, t = r+dr, s+ds, t+dt
		// The error is now about the twist times the square of the step.
		if twist*(dr*dr+ds*ds+dt*dt) > 1e-17 {
			continue
		}
		switch farthest := max(math.Abs(r), math.Abs(s), math.Abs(t)); {
		case farthest <= 1+2*slack:
			return element.Point{(r + 1) / 2, (s + 1) / 2, (t + 1) / 2}, inside
		case farthest > 1+20*mostSlack && farthest < 1.5 && twist < 0.14:
			// Out to 1.5 the terms in b change by under 6.75 times the twist, so there is no second solution.
			return local, outside
		}
		break
	}
	return local, unsure
}

func dot(a, b *element.Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
