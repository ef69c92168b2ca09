package operators

import (
	"unsafe"

	"github.com/dvb/dvb/discretize/bundle"
)

// This file has dα and F for ranks 1 to 4. They are bound by memory: facet 0 has
// another origin than its simplex, so its value is seldom in the cache. A first
// loop only fetches those values, which lets the processor wait for many at once.

// blocks views values as consecutive arrays A of T, so that one bounds check covers a whole vector or matrix.
func blocks[A any, T bundle.Number](values []T) []A {
	var block A
	count := uintptr(len(values)) * unsafe.Sizeof(values[0]) / unsafe.Sizeof(block)
	return unsafe.Slice((*A)(unsafe.Pointer(unsafe.SliceData(values))), count)
}

// fetch sets out to the value on facet 0 of each simplex.
func fetch[A any](out, values []A, facets []int32, n int) {
	for s := range out {
		out[s] = values[facets[s*n]]
	}
}

func dRank1[T bundle.Number](out, transports, alpha []T, facets, edges []int32, n int) {
	fetch(out, alpha, facets, n)
	for s, edge := range edges {
		var x T
		for i := s*n + n - 1; i > s*n; i-- {
			x = alpha[facets[i]] - x
		}
		out[s] = transports[edge]*out[s] - x
	}
}

func dRank2[T bundle.Number](out [][2]T, transports [][4]T, alpha [][2]T, facets, edges []int32, n int) {
	fetch(out, alpha, facets, n)
	for s, edge := range edges {
		var x, y T
		for i := s*n + n - 1; i > s*n; i-- {
			a := &alpha[facets[i]]
			x, y = a[0]-x, a[1]-y
		}
		u, v := &transports[edge], &out[s]
		v[0], v[1] = u[0]*v[0]+u[1]*v[1]-x, u[2]*v[0]+u[3]*v[1]-y
	}
}

func dRank3[T bundle.Number](out [][3]T, transports [][9]T, alpha [][3]T, facets, edges []int32, n int) {
	fetch(out, alpha, facets, n)
	for s, edge := range edges {
		var x, y, z T
		for i := s*n + n - 1; i > s*n; i-- {
			a := &alpha[facets[i]]
			x, y, z = a[0]-x, a[1]-y, a[2]-z
		}
		u, v := &transports[edge], &out[s]
		a, b, c := v[0], v[1], v[2]
		v[0] = u[0]*a + u[1]*b + u[2]*c - x
		v[1] = u[3]*a + u[4]*b + u[5]*c - y
		v[2] = u[6]*a + u[7]*b + u[8]*c - z
	}
}

func dRank4[T bundle.Number](out [][4]T, transports [][16]T, alpha [][4]T, facets, edges []int32, n int) {
	fetch(out, alpha, facets, n)
	for s, edge := range edges {
		var x, y, z, w T
		for i := s*n + n - 1; i > s*n; i-- {
			a := &alpha[facets[i]]
			x, y, z, w = a[0]-x, a[1]-y, a[2]-z, a[3]-w
		}
		u, v := &transports[edge], &out[s]
		a, b, c, d := v[0], v[1], v[2], v[3]
		v[0] = u[0]*a + u[1]*b + u[2]*c + u[3]*d - x
		v[1] = u[4]*a + u[5]*b + u[6]*c + u[7]*d - y
		v[2] = u[8]*a + u[9]*b + u[10]*c + u[11]*d - z
		v[3] = u[12]*a + u[13]*b + u[14]*c + u[15]*d - w
	}
}

func curvatureRank1[T bundle.Number](out, transports []T, facets []int32) {
	for s := range out {
		out[s] = transports[facets[3*s+2]]*transports[facets[3*s]] - transports[facets[3*s+1]]
	}
}

func curvatureRank2[T bundle.Number](out, transports [][4]T, facets []int32) {
	fetch(out, transports, facets, 3)
	for s := range out {
		f, u, direct := &out[s], &transports[facets[3*s+2]], &transports[facets[3*s+1]]
		for j := range 2 {
			a, b := f[j], f[2+j]
			f[j] = u[0]*a + u[1]*b - direct[j]
			f[2+j] = u[2]*a + u[3]*b - direct[2+j]
		}
	}
}

func curvatureRank3[T bundle.Number](out, transports [][9]T, facets []int32) {
	fetch(out, transports, facets, 3)
	for s := range out {
		f, u, direct := &out[s], &transports[facets[3*s+2]], &transports[facets[3*s+1]]
		for j := range 3 {
			a, b, c := f[j], f[3+j], f[6+j]
			f[j] = u[0]*a + u[1]*b + u[2]*c - direct[j]
			f[3+j] = u[3]*a + u[4]*b + u[5]*c - direct[3+j]
			f[6+j] = u[6]*a + u[7]*b + u[8]*c - direct[6+j]
		}
	}
}

func curvatureRank4[T bundle.Number](out, transports [][16]T, facets []int32) {
	fetch(out, transports, facets, 3)
	for s := range out {
		f, u, direct := &out[s], &transports[facets[3*s+2]], &transports[facets[3*s+1]]
		for j := range 4 {
			a, b, c, d := f[j], f[4+j], f[8+j], f[12+j]
			f[j] = u[0]*a + u[1]*b + u[2]*c + u[3]*d - direct[j]
			f[4+j] = u[4]*a + u[5]*b + u[6]*c + u[7]*d - direct[4+j]
			f[8+j] = u[8]*a + u[9]*b + u[10]*c + u[11]*d - direct[8+j]
			f[12+j] = u[12]*a + u[13]*b + u[14]*c + u[15]*d - direct[12+j]
		}
	}
}
