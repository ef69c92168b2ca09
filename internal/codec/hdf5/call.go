package hdf5

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"sync"

	"github.com/ebitengine/purego"
	"github.com/dvb/dvb/internal/codec/dynlib"
)

// A call is one visit to the library. It keeps its earliest error; steps after
// that are handed invalid ids, which the library refuses without harm.
type call struct {
	err   error
	owned []id
	// heard collects what the library's callbacks report.
	heard []string
	// external is set when a link to another file was met.
	external bool
}

var (
	// mu admits one call at a time, since most builds of the library are not thread-safe.
	mu      sync.Mutex
	current *call

	callbacks struct{ errorText, linkName, refuseLink uintptr }
)

// An errorRecord is an H5E_error2_t.
type errorRecord struct {
	_           [3]id
	_           uint32
	_, _        *byte
	description *byte
}

func registerCallbacks() {
	callbacks.errorText = purego.NewCallback(func(_ uintptr, record *errorRecord, _ uintptr) uintptr {
		current.heard = append(current.heard, dynlib.String(record.description))
		return 0
	})
	callbacks.linkName = purego.NewCallback(func(_ uintptr, name *byte, _, _ uintptr) uintptr {
		current.heard = append(current.heard, dynlib.String(name))
		return 0
	})
	callbacks.refuseLink = purego.NewCallback(func() uintptr {
		current.external = true
		return ^uintptr(0)
	})
}

// do runs body with the library to itself, then closes the ids that body came to own.
func do(body func(*call)) error {
	if err := load(); err != nil {
		return err
	}
	mu.Lock()
	defer mu.Unlock()
	// Thread-safe builds keep errors, and whether to print them, for each thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	lib.H5Eset_auto2(0, 0, 0)
	c := new(call)
	current = c
	body(c)
	for _, h := range slices.Backward(c.owned) {
		c.check(lib.H5Idec_ref(h))
	}
	return c.err
}

// own checks an id and closes it when the call ends.
func (c *call) own(h id) id {
	if c.valid(h) >= 0 {
		c.owned = append(c.owned, h)
	}
	return h
}

func (c *call) valid(h id) id {
	if h < 0 {
		c.check(-1)
	}
	return h
}

var systemMessage = regexp.MustCompile(`error message = '([^']*)'`)

// check turns a negative status into the library's innermost account of the failure.
func (c *call) check(status int32) int32 {
	if status >= 0 || c.err != nil {
		return status
	}
	c.heard = nil
	lib.H5Ewalk2(0, 0, callbacks.errorText, 0)
	c.heard = append(c.heard, "unknown failure")
	if c.external {
		c.fail("it links to another file, and such links are not followed")
	} else if match := systemMessage.FindStringSubmatch(c.heard[0]); match != nil {
		c.err = errors.New(match[1])
	} else {
		c.fail("HDF5: %s", c.heard[0])
	}
	return status
}

func (c *call) fail(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// plist returns a new property list.
func (c *call) plist(class id) id { return c.own(lib.H5Pcreate(class)) }

// space returns a dataspace of fixed shape, which is a scalar's if shape is empty.
func (c *call) space(shape []int) id {
	return c.own(lib.H5Screate_simple(int32(len(shape)), dims(shape), nil))
}

// rows selects from the dataset's space a block of the given shape that starts at row lo.
func (c *call) rows(dataset id, lo int, shape []int) id {
	space := c.own(lib.H5Dget_space(dataset))
	if len(shape) > 0 {
		start := make([]uint64, len(shape))
		start[0] = uint64(lo)
		c.check(lib.H5Sselect_hyperslab(space, 0, start, nil, dims(shape), nil))
	}
	return space
}

// complexType returns the compound of two float64 with the given names.
func (c *call) complexType(re, im string) id {
	t := c.own(lib.H5Tcreate(classCompound, 16))
	c.check(lib.H5Tinsert(t, re, 0, lib.H5T_NATIVE_DOUBLE))
	c.check(lib.H5Tinsert(t, im, 8, lib.H5T_NATIVE_DOUBLE))
	return t
}

func dims(shape []int) []uint64 {
	out := make([]uint64, len(shape))
	for i, n := range shape {
		out[i] = uint64(n)
	}
	return out
}

func product(shape []int) int {
	n := 1
	for _, k := range shape {
		n *= k
	}
	return n
}

// takeString copies a string that the library allocated, and frees it.
func takeString(p *byte) string {
	defer lib.H5free_memory(p)
	return dynlib.String(p)
}
