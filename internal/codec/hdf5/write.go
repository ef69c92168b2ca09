package hdf5

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path"
	"reflect"
	"runtime"
	"strings"
	"unsafe"

	"github.com/dvb/dvb/internal/huge"
)

// Fixed is a string that is stored as ASCII of exactly its length. A plain
// string is stored as UTF-8 of variable length, which h5py reads as a str.
type Fixed string

// A Writer adds to a new file. It keeps its earliest error, which Create
// returns, and makes the groups that a path needs. Data is a number, a string
// or a slice of either or of arrays of numbers; complex numbers become the compound {r, i}.
type Writer struct {
	// Disposable lists the arrays that are freed as they are written.
	Disposable huge.Disposable

	ctx    context.Context
	file   id
	groups map[string]bool
	err    error
}

// slabBytes is how much is written between looks at the context.
const slabBytes = 16 << 20

// Create writes the file that body describes, with the permissions of any that it replaces.
// The same calls give the same bytes.
func Create(ctx context.Context, name string, body func(*Writer)) error {
	w := &Writer{ctx: ctx, groups: map[string]bool{"/": true}}
	// The file is made anew: ext4 flushes one that was truncated when it is closed, which doubles the time.
	old, absent := os.Stat(name)
	if absent == nil {
		_ = os.Remove(name) // If that fails, so does creating it.
	}
	err := do(func(c *call) {
		const exclusive = 4
		// With no buffer, a full disk fails the write itself and not the closing of a dataset.
		access := c.plist(lib.H5P_CLS_FILE_ACCESS_ID)
		c.check(lib.H5Pset_sieve_buf_size(access, 0))
		if lib.H5Pset_file_locking != nil {
			c.check(lib.H5Pset_file_locking(access, false, true))
		}
		w.file = c.valid(lib.H5Fcreate(name, exclusive, c.timeless(lib.H5P_CLS_FILE_CREATE_ID), access))
	})
	if err != nil {
		return err
	}
	if absent == nil {
		_ = os.Chmod(name, old.Mode().Perm()) // Not every file system has permissions.
	}
	body(w)
	return cmp.Or(w.err, do(func(c *call) { c.check(lib.H5Fflush(c.own(w.file), 0)) }))
}

// Err returns the earliest error so far.
func (w *Writer) Err() error { return w.err }

func (w *Writer) do(body func(*call)) {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil {
		w.err = do(body)
	}
}

// timeless returns creation properties that store no time stamps.
func (c *call) timeless(class id) id {
	properties := c.plist(class)
	c.check(lib.H5Pset_obj_track_times(properties, false))
	return properties
}

const utf8 = 1

func (c *call) utf8Link() id {
	properties := c.plist(lib.H5P_CLS_LINK_CREATE_ID)
	c.check(lib.H5Pset_char_encoding(properties, utf8))
	return properties
}

// Group makes the group at an absolute path, if it is absent. It remembers the order of its members.
func (w *Writer) Group(at string) {
	if w.groups[at] {
		return
	}
	w.groups[at] = true
	w.Group(path.Dir(at))
	w.do(func(c *call) {
		const trackedAndIndexed = 3
		properties := c.timeless(lib.H5P_CLS_GROUP_CREATE_ID)
		c.check(lib.H5Pset_link_creation_order(properties, trackedAndIndexed))
		c.own(lib.H5Gcreate2(w.file, at, c.utf8Link(), properties, 0))
	})
}

// Attribute gives the group or dataset at a path an attribute.
func (w *Writer) Attribute(at, name string, data any) {
	v := valuesOf(data)
	w.do(func(c *call) {
		object, datatype := c.own(lib.H5Oopen(w.file, at, 0)), v.datatype(c)
		attribute := c.own(lib.H5Acreate2(object, name, datatype, c.space(v.shape), 0, 0))
		if v.Len() > 0 {
			v.lend(func(data unsafe.Pointer) { c.check(lib.H5Awrite(attribute, datatype, data)) })
		}
	})
}

// Dataset writes a contiguous dataset straight from data. Its rows have the shape row.
func (w *Writer) Dataset(at string, data any, row ...int) {
	v := w.shaped(at, data, row)
	w.do(func(c *call) {
		c.own(lib.H5Dcreate2(w.file, at, v.datatype(c), c.space(v.shape), c.utf8Link(),
			c.timeless(lib.H5P_CLS_DATASET_CREATE_ID), 0))
	})
	w.fill(at, v)
}

// shaped cuts data into rows, and makes the group that will hold them.
func (w *Writer) shaped(at string, data any, row []int) values {
	w.Group(path.Dir(at))
	v := valuesOf(data)
	if size := product(row); size > 0 && v.Len()%size == 0 {
		v.shape = append([]int{v.Len() / size}, row...)
		return v
	}
	v.shape = []int{0}
	if w.err == nil {
		w.err = fmt.Errorf("%s: %d values do not make rows of shape %s", at, v.Len(), FormatShape(row))
	}
	return v
}

// fill writes v to a dataset, a slab at a time.
func (w *Writer) fill(at string, v values) {
	columns := product(v.shape[1:])
	step := 1 + slabBytes/(columns*int(v.Type().Elem().Size()))
	for row := 0; row < v.shape[0]; row += step {
		shape := append([]int{min(step, v.shape[0]-row)}, v.shape[1:]...)
		slab := values{v.Slice(row*columns, (row+shape[0])*columns), shape}
		w.do(func(c *call) {
			dataset := c.own(lib.H5Oopen(w.file, at, 0))
			slab.lend(func(data unsafe.Pointer) {
				c.check(lib.H5Dwrite(dataset, v.datatype(c), c.space(shape), c.rows(dataset, row, shape), 0, data))
			})
		})
		w.Disposable.Release(unsafe.Slice((*byte)(slab.UnsafePointer()), slab.Len()*int(v.Type().Elem().Size())))
	}
}

// values is a slice, and the shape that it stands for.
type values struct {
	reflect.Value
	shape []int
}

func valuesOf(data any) values {
	v := reflect.ValueOf(data)
	if v.Kind() == reflect.Slice {
		return values{v, []int{v.Len()}}
	}
	return values{reflect.Append(reflect.Zero(reflect.SliceOf(v.Type())), v), nil}
}

func (v values) datatype(c *call) id {
	element := v.Type().Elem()
	switch element.Kind() {
	case reflect.Complex128:
		return c.complexType("r", "i")
	case reflect.Array:
		return c.own(lib.H5Tarray_create2(nativeType(element.Elem().Kind()), 1, []uint64{uint64(element.Len())}))
	case reflect.String:
		const variable, padded = ^uint64(0), 1
		t := c.own(lib.H5Tcopy(lib.H5T_C_S1))
		if fixed, ok := v.Interface().([]Fixed); ok {
			c.check(lib.H5Tset_size(t, uint64(fixedWidth(fixed))))
			c.check(lib.H5Tset_strpad(t, padded))
			return t
		}
		c.check(lib.H5Tset_size(t, variable))
		c.check(lib.H5Tset_cset(t, utf8))
		return t
	}
	return nativeType(element.Kind())
}

func fixedWidth(texts []Fixed) int {
	width := 1
	for _, s := range texts {
		width = max(width, len(s))
	}
	return width
}

// lend calls use with the values as C lays them out. Numbers are not copied.
func (v values) lend(use func(unsafe.Pointer)) {
	if fixed, ok := v.Interface().([]Fixed); ok {
		width := fixedWidth(fixed)
		buffer := make([]byte, len(fixed)*width)
		for i, s := range fixed {
			copy(buffer[i*width:], s)
		}
		use(unsafe.Pointer(&buffer[0]))
		return
	} else if v.Type().Elem().Kind() != reflect.String {
		use(v.UnsafePointer())
		return
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pointers := make([]*byte, v.Len())
	for i := range pointers {
		pointers[i] = unsafe.StringData(strings.ReplaceAll(v.Index(i).String(), "\x00", storedNul) + "\x00")
		pinner.Pin(pointers[i])
	}
	use(unsafe.Pointer(&pointers[0]))
}
