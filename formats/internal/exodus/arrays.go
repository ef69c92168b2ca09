package exodus

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/limits"
)

// arrays reads the variables of a file. It keeps its earliest error, and after that finds none.
type arrays struct {
	ctx  context.Context
	file netcdf.File
	// made counts the bytes that have been read or filled in, which room bounds.
	made, room int64
	err        error
}

// anyLength stands for a length that nothing else in the file settles.
const anyLength = -1

// numbered returns the name of the variable that belongs to item i, counted from 0.
func numbered(stem string, i int) string { return stem + strconv.Itoa(i+1) }

// check keeps err if it is the earliest, and reports whether all is still well.
func (a *arrays) check(err error) bool {
	a.err = cmp.Or(a.err, err)
	return a.err == nil
}

func (a *arrays) failf(format string, args ...any) { a.check(fmt.Errorf(format, args...)) }

// spend accounts for n more values, and reports whether all is still well.
func (a *arrays) spend(n int) bool {
	a.made += 8 * int64(n)
	return a.check(limits.AtMost("bytes of arrays", a.made, a.room))
}

// find returns a variable, or nil.
func (a *arrays) find(name string) netcdf.Variable {
	if !a.check(a.ctx.Err()) {
		return nil
	}
	v, err := a.file.Variable(name)
	a.check(err)
	return v
}

// shape returns the shape of a variable that must have the given rank, or nil.
func (a *arrays) shape(name string, rank int) []int {
	v := a.find(name)
	if v == nil {
		return nil
	}
	if len(v.Shape()) != rank {
		a.failf("variable %s has %d dimensions, not %d", name, len(v.Shape()), rank)
		return nil
	}
	return v.Shape()
}

// whole returns all values of a variable, which must be n, or nil if it is absent.
func whole[T any](a *arrays, name string, n int, read func(netcdf.Variable) ([]T, error)) []T {
	v := a.find(name)
	if v == nil {
		return nil
	}
	values, err := read(v)
	if a.check(err) && n != anyLength && len(values) != n {
		a.failf("variable %s has %d values, where %d are needed", name, len(values), n)
	}
	if !a.spend(len(values)) {
		return nil
	}
	return values
}

func (a *arrays) ints(name string, n int) []int64 { return whole(a, name, n, netcdf.Variable.Ints) }

func (a *arrays) reals(name string, n int) []float64 {
	return whole(a, name, n, func(v netcdf.Variable) ([]float64, error) {
		if len(v.Shape()) == 0 {
			return v.Reals(0, 1)
		}
		return v.Reals(0, v.Shape()[0])
	})
}

// names returns n names. Those that the file lacks are empty.
func (a *arrays) names(name string, n int) []string {
	if !a.spend(2 * n) {
		return nil
	}
	names := make([]string, n)
	copy(names, whole(a, name, anyLength, netcdf.Variable.Texts))
	return names
}

// positions returns a list of some of count things, which the file counts from 1.
func (a *arrays) positions(name, thing string, count int) []int32 {
	list := whole(a, name, anyLength, netcdf.Variable.Indices)
	for i, p := range list {
		if uint32(p-1) >= uint32(count) {
			a.failf("variable %s names %s %d, but there are %d, counted from 1", name, thing, p, count)
			return nil
		}
		list[i] = p - 1
	}
	return list
}
