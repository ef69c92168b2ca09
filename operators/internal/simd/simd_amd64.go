package simd

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func mulAddAVX2(l, m, n int, c View, s float64, a, b View) {
	for j := 0; j < n; j += Width {
		i := 0
		for ; i+4 <= l; i += 4 {
			tileAVX2(m, &c.Data[i*c.Down+j], c.Down, s, &a.Data[i*a.Down], a.Down, a.Across, &b.Data[j], b.Down)
		}
		for ; i < l; i++ {
			// With strides of 0, the four rows of a tile are one.
			tileAVX2(m, &c.Data[i*c.Down+j], 0, s, &a.Data[i*a.Down], 0, a.Across, &b.Data[j], b.Down)
		}
	}
}

// tileAVX2 is [MulAdd] for l = 4, m ≥ 1 and n = 8. It reads all of c before it writes any.
//
//go:noescape
func tileAVX2(m int, c *float64, cDown int, s float64, a *float64, aDown, aAcross int, b *float64, bDown int)

//go:noescape
func gatherAVX2(y []Lane, s float64, a *Sparse, x []Lane)

//go:noescape
func relaxAVX2(x, b []Lane, inverse []float64, a *Sparse, span [3]int)

//go:noescape
func dotsAVX2(sums *Lane, x, y []Lane)

//go:noescape
func blendAVX2(y []Lane, a, b *Lane, x []Lane)
