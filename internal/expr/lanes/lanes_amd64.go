package lanes

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func applyAVX2(op Op, out, a, b, c []Lane)

//go:noescape
func combineAVX2(out []Lane, weights []float64, terms [][]Lane)

//go:noescape
func productAVX2(shape Shape, out, c *Lane, s float64, a, b *Lane)

//go:noescape
func normAVX2(sum *Lane, x []Lane)

// sineAVX2 computes sin(x + quarters·π/2).
//
//go:noescape
func sineAVX2(out, x []Lane, quarters int, table *[21]float64)

//go:noescape
func expAVX2(out, x []Lane, table *[18]float64)
