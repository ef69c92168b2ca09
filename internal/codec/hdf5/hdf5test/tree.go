// Package hdf5test builds HDF5 files for tests, and damages them for fuzzing.
package hdf5test

import (
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/codec/hdf5"
)

// A Tree is the content of a file. The key "/a/b" holds a dataset's values, and "/a/b@c" an attribute's.
type Tree map[string]any

// A Table is the values of a dataset whose rows have some shape.
type Table struct {
	Values any
	Row    []int
}

// Rows returns a table.
func Rows(values any, row ...int) Table { return Table{values, row} }

// With returns a copy of the tree with some changes. A nil value removes every key that begins with its own.
func (tree Tree) With(changes Tree) Tree {
	out := maps.Clone(tree)
	for key, value := range changes {
		if value == nil {
			maps.DeleteFunc(out, func(k string, _ any) bool { return strings.HasPrefix(k, key) })
		}
	}
	maps.Copy(out, changes)
	maps.DeleteFunc(out, func(_ string, value any) bool { return value == nil })
	return out
}

// Write writes the tree to a new temporary folder and returns its path.
func (tree Tree) Write(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.h5")
	err := hdf5.Create(t.Context(), path, func(w *hdf5.Writer) {
		for _, key := range slices.Sorted(maps.Keys(tree)) {
			if at, attribute, found := strings.Cut(key, "@"); !found {
				table := asTable(tree[key])
				w.Dataset(at, table.Values, table.Row...)
			} else {
				if tree[at] == nil {
					w.Group(at)
				}
				w.Attribute(at, attribute, asTable(tree[key]).Values)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func asTable(value any) Table {
	if table, ok := value.(Table); ok {
		return table
	}
	return Table{Values: value}
}

// Damage returns a copy of the tree with a change for every four bytes of script. The result
// is sound as HDF5, so a fuzzer spends its time on what is made of the values.
func (tree Tree) Damage(script []byte) Tree {
	const maxChanges = 16
	out, keys := maps.Clone(tree), slices.Sorted(maps.Keys(tree))
	for i := 0; i+4 <= min(len(script), 4*maxChanges); i += 4 {
		key, operation, a, b := keys[int(script[i])%len(keys)], script[i+1], int(script[i+2]), int(script[i+3])
		switch {
		case out[key] == nil:
		case operation%8 == 0:
			delete(out, key)
		case operation%8 == 1:
			out[key] = tree[keys[a%len(keys)]]
		default:
			out[key] = damage(asTable(out[key]), operation%8, a, b)
		}
	}
	return out
}

var extremes = []float64{-1, 0.5, math.MaxInt32, math.MaxInt32 - 1, math.MinInt32,
	1 << 32, 1 << 62, math.NaN(), math.Inf(1), 1 << 20}

func damage(t Table, operation byte, a, b int) Table {
	v := reflect.ValueOf(t.Values)
	list := reflect.Zero(reflect.SliceOf(v.Type()))
	if v.Kind() == reflect.Slice {
		list = reflect.AppendSlice(reflect.Zero(v.Type()), v)
	} else {
		list = reflect.Append(list, v)
	}
	switch n := list.Len(); {
	case n == 0:
	case operation == 2:
		list = list.Slice(0, a%n)
	case operation == 3 && n < 1<<12:
		list = reflect.AppendSlice(list, list.Slice(0, 1+a%n))
	case operation == 4:
		t.Row = []int{1 + a%9, 1 + b%4}[:b/4%3]
	case operation == 5:
		list = set(list, a%n, extremes[b%len(extremes)])
	default:
		list = set(list, a%n, float64(b))
	}
	columns := 1
	for _, k := range t.Row {
		columns *= k
	}
	return Table{list.Slice(0, list.Len()/columns*columns).Interface(), t.Row}
}

// set changes an element of a list, which it widens to float64 if it must.
func set(list reflect.Value, i int, x float64) reflect.Value {
	element, number := list.Type().Elem(), reflect.ValueOf(x)
	switch {
	case element.Kind() == reflect.String:
		list.Index(i).SetString(list.Index(i).String()[min(1, list.Index(i).Len()):])
	case element.Kind() == reflect.Complex128:
		list.Index(i).SetComplex(complex(0, x))
	case element.Kind() == reflect.Float64 || number.Convert(element).Convert(number.Type()).Float() == x:
		list.Index(i).Set(number.Convert(element))
	default:
		wide := make([]float64, list.Len())
		for j := range wide {
			wide[j] = list.Index(j).Convert(number.Type()).Float()
		}
		wide[i] = x
		return reflect.ValueOf(wide)
	}
	return list
}
