//go:build !amd64

package simd

const accelerated = false

var (
	mulAddAVX2 = mulAdd
	gatherAVX2 = gather
	relaxAVX2  = relax
	dotsAVX2   = dots
	blendAVX2  = blend
)
