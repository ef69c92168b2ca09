package simd

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// strides are those of the three views of [MulAdd].
type strides struct{ cDown, aDown, aAcross, bDown int }

func mulAddAVX2(l, m, n int, c View, s float64, a, b View) {
	// With strides of 0, the four rows of a tile are one.
	full, single := strides{c.Down, a.Down, a.Across, b.Down}, strides{0, 0, a.Across, b.Down}
	for j := 0; j < n; j += Width {
		i := 0
		for ; i+4 <= l; i += 4 {
			tileAVX2(m, &c.Data[i*c.Down+j], s, &a.Data[i*a.Down], &b.Data[j], full)
		}
		for ; i < l; i++ {
			tileAVX2(m, &c.Data[i*c.Down+j], s, &a.Data[i*a.Down], &b.Data[j], single)
		}
	}
}

// tileAVX2 is [MulAdd] for l = 4, m ≥ 1 and n = 8. It reads all of c before it writes any.
//
//go:noescape
func tileAVX2(m int, c *float64, s float64, a, b *float64, by strides)

//go:noescape
func gatherAVX2(y []Lane, s float64, a *Sparse, x []Lane)

//go:noescape
func relaxAVX2(x, b []Lane, inverse []float64, a *Sparse, span [3]int)

//go:noescape
func dotsAVX2(sums *Lane, x, y []Lane)

//go:noescape
func blendAVX2(y []Lane, a, b *Lane, x []Lane)
