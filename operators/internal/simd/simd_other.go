//go:build !amd64

package simd

const accelerated = false

var (
	mulAddAVX2 = mulAdd
	gatherAVX2 = gather
)
