// Package limits states how large an input may be, and refuses a count that is
// past a limit, or that the input is too short to hold, before anything is allocated.
package limits

import (
	"errors"
	"fmt"
	"math"
)

// Each limit is well above real use.
const (
	// MaxCount bounds whatever an int32 indexes: points, cells, simplices, and the nodes of all cells together.
	MaxCount = math.MaxInt32 - 1
	// MaxComponents bounds the components of one field.
	MaxComponents = 1 << 16
	// MaxSteps bounds the time steps of one file.
	MaxSteps = 1 << 20
	// MaxFileBytes bounds a file that is read whole, which is any but HDF5.
	MaxFileBytes int64 = 64 << 30
	// MaxDatasetBytes bounds one HDF5 dataset, and whatever one compressed stream expands to.
	MaxDatasetBytes int64 = 16 << 30
	// MaxExpansion bounds the ratio of expanded to stored bytes, once they pass FreeExpansion.
	// Deflate cannot exceed 1032.
	MaxExpansion = 1100
	// MaxFileExpansion is the tighter bound for a whole file: through gzip, or
	// through fields and groups that it lists sparsely and a mesh holds in full.
	MaxFileExpansion = 250
	// FreeExpansion is the size that any input may expand to.
	FreeExpansion = 64 << 20
	// MaxXMLDepth bounds the nesting of XML elements, includes and references.
	MaxXMLDepth = 256
	// MaxRank bounds the dimension of a fibre.
	MaxRank = 64
	// MaxDimension bounds the dimension of a complex.
	MaxDimension = 16
	// MaxFormulaDepth bounds the nesting of a formula.
	MaxFormulaDepth = 500
)

// An exceeded error matches [errors.ErrUnsupported]: the input may be sound, but is too large.
type exceeded string

func (e exceeded) Error() string { return string(e) }
func (exceeded) Unwrap() error   { return errors.ErrUnsupported }

// An Integer is a count as a file gives it.
type Integer interface {
	~int | ~int32 | ~int64 | ~uint32 | ~uint64
}

// AtMost refuses a count that is negative or past limit. what is a plural noun.
func AtMost[N Integer](what string, n N, limit int64) error {
	if n < 0 {
		return fmt.Errorf("the number of %s is %d, which is negative", what, n)
	}
	if uint64(n) > uint64(limit) {
		return exceeded(fmt.Sprintf("%d %s are past the limit of %d", n, what, limit))
	}
	return nil
}

// Count refuses a count that is negative or past [MaxCount].
func Count[N Integer](what string, n N) error { return AtMost(what, n, MaxCount) }

// Fits refuses n items of at least size bytes each if the remaining bytes cannot
// hold them, and whatever [Count] refuses.
func Fits[N Integer](what string, n N, size, remaining int) error {
	if n > 0 && uint64(n) > uint64(max(remaining, 0)/max(size, 1)) {
		return fmt.Errorf("%d %s cannot fit in the %d bytes that remain; the file is cut short or the count is wrong",
			n, what, max(remaining, 0))
	}
	return Count(what, n)
}

// Product multiplies the extents of an array, and refuses a negative one or a product past [MaxCount].
func Product[N Integer](what string, extents ...N) (int, error) {
	product := int64(1)
	for _, n := range extents {
		if err := Count(what, n); err != nil {
			return 0, err
		}
		product *= int64(n)
		if err := Count(what, product); err != nil {
			return 0, err
		}
	}
	return int(product), nil
}

// Expanded returns the most bytes that the given number of stored bytes may expand to.
func Expanded(stored int64) int64 {
	return min(max(min(stored, MaxDatasetBytes)*MaxExpansion, FreeExpansion), MaxDatasetBytes)
}

// FileExpanded is [Expanded] for a whole file, or for as much of one as has been read.
func FileExpanded(size int) int64 {
	return min(max(int64(size)*MaxFileExpansion, FreeExpansion), MaxDatasetBytes)
}

// Expansion refuses a claim that stored bytes expand to more than [Expanded] allows.
func Expansion[N Integer](expanded N, stored int64) error {
	return AtMost(fmt.Sprintf("bytes expanded from %d", stored), expanded, Expanded(stored))
}
