package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

const validateChunk = 1 << 17

// Validate reports shapes that disagree, an index out of range or a value that is not finite.
// Whether the simplices make an ordered complex, and the transports a bundle, is left to their constructors.
func (a *Archive) Validate() error {
	err := cmp.Or(limits.Count("vertices", a.Vertices), a.validateComplex(), a.validateBundle(), a.validateSource())
	if err != nil {
		return err
	}
	rank := a.rank()
	for i, c := range a.Cochains {
		if err := a.validateCochain(c, rank); err != nil {
			return fmt.Errorf("cochain %q: %w", c.Name, err)
		} else if slices.ContainsFunc(a.Cochains[:i], func(other Cochain) bool { return other.Name == c.Name }) {
			return fmt.Errorf("two cochains are named %q", c.Name)
		}
	}
	return nil
}

// rows returns the number of k-simplices that are listed.
func (a *Archive) rows(k int) int {
	if k == 0 {
		return a.Vertices
	} else if k >= len(a.Simplices) {
		return 0
	}
	return len(a.Simplices[k]) / (k + 1)
}

func (a *Archive) topRows() int { return a.rows(max(0, len(a.Simplices)-1)) }

// rank returns the dimension of the fibres, from the earliest array that shows it, or 0.
func (a *Archive) rank() int {
	arrays := []*Array{a.Transport, a.Frames}
	for i := range a.Cochains {
		arrays = append(arrays, &a.Cochains[i].Array)
	}
	for _, array := range arrays {
		if array != nil && len(array.Shape) > 1 {
			return array.Shape[len(array.Shape)-1]
		}
	}
	return 0
}

func (a *Archive) validateComplex() error {
	if a.Points != nil {
		if err := (&Array{Shape: []int{a.Vertices, 3}, Real: a.Points}).validate(a.Vertices, 3); err != nil {
			return fmt.Errorf("/points: %w", err)
		}
	}
	for k := 1; k < len(a.Simplices); k++ {
		if err := validateIndices(a.Simplices[k], a.rows(k), k+1, a.Vertices, "vertices"); err != nil {
			return fmt.Errorf("/simplices/%d: %w", k, err)
		}
	}
	if a.Orientation != nil && len(a.Orientation) != a.topRows() {
		return fmt.Errorf("/orientation: has %d signs for %d top simplices", len(a.Orientation), a.topRows())
	}
	if i := slices.IndexFunc(a.Orientation, func(s int8) bool { return s != 1 && s != -1 }); i >= 0 {
		return fmt.Errorf("/orientation: row %d holds %d, not 1 or -1", i, a.Orientation[i])
	}
	return nil
}

func (a *Archive) validateBundle() error {
	r := a.rank()
	if err := limits.AtMost("dimensions of a fibre", r, limits.MaxRank); err != nil {
		return err
	}
	if a.Transport != nil {
		if err := a.validateOn(1, a.Transport, max(r, 1), max(r, 1)); err != nil {
			return fmt.Errorf("/transport: %w", err)
		}
	}
	if a.Frames != nil {
		ambient := max(r, 1)
		if len(a.Frames.Shape) == 3 {
			ambient = max(ambient, a.Frames.Shape[1])
		}
		if err := a.validateOn(0, a.Frames, ambient, max(r, 1)); err != nil {
			return fmt.Errorf("/frames: %w", err)
		}
	}
	return nil
}

func (a *Archive) validateCochain(c Cochain, rank int) error {
	indices := slices.Index([]string{"scalar", "vector", "hom"}, c.Kind)
	if indices < 0 {
		return fmt.Errorf("has the kind %q, not scalar, vector or hom", c.Kind)
	} else if c.Degree < 0 || c.Degree > limits.MaxDimension+1 {
		return fmt.Errorf("has the degree %d", c.Degree)
	}
	return a.validateOn(c.Degree, &c.Array, slices.Repeat([]int{max(rank, 1)}, indices)...)
}

// validateOn checks an array that has a value of the given shape on each k-simplex.
func (a *Archive) validateOn(k int, array *Array, value ...int) error {
	if k > 0 && a.rows(k) == 0 && len(array.Real)+len(array.Complex) > 0 {
		return fmt.Errorf("needs /simplices/%d, to tell which simplex each row is on", k)
	}
	return array.validate(append([]int{a.rows(k)}, value...)...)
}

func (a *Archive) validateSource() error {
	if a.Mesh == nil {
		if a.Node != nil || a.Cell != nil || a.Glued != nil {
			return errors.New("/glued, /node and /cell refer to /mesh, which is absent")
		}
		return nil
	}
	if err := a.Mesh.Validate(); err != nil {
		return fmt.Errorf("/mesh: %w", err)
	}
	for i := range a.Glued {
		if err := a.Glued[i].Validate(a.Mesh.NumPoints()); err != nil {
			return fmt.Errorf("/glued: %w", err)
		}
	}
	err := validateIndices(a.Node, a.Vertices, 1, a.Mesh.NumPoints(), "points in /mesh")
	if a.Node != nil && err != nil {
		return fmt.Errorf("/node: %w", err)
	}
	err = validateIndices(a.Cell, a.topRows(), 1, a.Mesh.NumCells(), "cells in /mesh")
	if a.Cell != nil && err != nil {
		return fmt.Errorf("/cell: %w", err)
	}
	return nil
}

// validateIndices checks a table of indices of n things.
func validateIndices(indices []int32, rows, columns, n int, things string) error {
	if len(indices) != rows*columns {
		return fmt.Errorf("has %d indices, not %d", len(indices), rows*columns)
	}
	return par.For(context.Background(), len(indices), validateChunk, func(lo, hi int) error {
		for i, v := range indices[lo:hi] {
			if uint(v) >= uint(n) {
				return fmt.Errorf("row %d holds %d, but there are %d %s, counted from 0", (lo+i)/columns, v, n, things)
			}
		}
		return nil
	})
}

func (x *Array) validate(shape ...int) error {
	if !slices.Equal(x.Shape, shape) {
		return fmt.Errorf("has shape %s, not %s", hdf5.FormatShape(x.Shape), hdf5.FormatShape(shape))
	}
	columns, values := 1, len(x.Real)
	for _, n := range shape[1:] {
		columns *= n
	}
	if x.Complex != nil {
		values = len(x.Complex)
	}
	if values != shape[0]*columns {
		return fmt.Errorf("has %d values for the shape %s", values, hdf5.FormatShape(shape))
	}
	if x.Complex != nil {
		return finite(x.Complex, columns)
	}
	return finite(x.Real, columns)
}

func finite[T float64 | complex128](values []T, columns int) error {
	return par.For(context.Background(), len(values), validateChunk, func(lo, hi int) error {
		for i, v := range values[lo:hi] {
			if v*0 != 0 {
				return fmt.Errorf("row %d holds %v, which is not finite", (lo+i)/columns, v)
			}
		}
		return nil
	})
}
