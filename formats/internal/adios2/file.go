package adios2

import (
	"bytes"
	"errors"
	"fmt"
	"sync"
	"unsafe"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// A store goes through the steps of a file, from the earliest on. Each process wrote a block of each variable.
type store interface {
	// advance goes on to a step, and reports whether there is one.
	advance(to int) (bool, error)
	has(name string) bool
	blocks(name string) (int, error)
	read(name string, block int) (mesh.Field, error)
}

// A file is open in the library.
type file struct {
	io, engine handle
	// size is that of all in its folder.
	size int64
	// begun counts the steps so far, and isWithin tells that the last of them has not ended.
	begun    int
	isWithin bool
}

// mu admits one open file at a time, since the library is not made for threads.
var mu sync.Mutex

// errLibrary stands for any failure, since the C interface tells its cause only to standard error.
var errLibrary = errors.New("ADIOS2 cannot read it, and has said why")

// view lends the open file to read.
func view(folder *source.File, read func(*file) error) error {
	// Random access would mix up the shapes of a variable that DOLFINx writes with two.
	const stepByStep = 2
	engine, size, err := inspect(folder)
	if err == nil {
		err = load()
	}
	if err != nil {
		return err
	}
	mu.Lock()
	defer mu.Unlock()
	adios := lib.Init()
	if adios == 0 {
		return errLibrary
	}
	defer lib.Finalize(adios)
	f := &file{io: lib.DeclareIO(adios, "dvb"), size: size}
	// With the engine named, nothing in the path can choose one that uses the network.
	if f.io == 0 || lib.SetEngine(f.io, engine) != 0 {
		return errLibrary
	}
	if f.engine = lib.Open(f.io, folder.Path, stepByStep); f.engine == 0 {
		return errLibrary
	}
	defer lib.Close(f.engine)
	defer f.endStep()
	return read(f)
}

// text returns an attribute that is one string, or nil.
func (f *file) text(name string) []byte {
	const stringType = 0
	attribute := lib.Attribute(f.io, name)
	var kind, isValue int32
	if attribute == 0 || lib.AttributeType(&kind, attribute) != 0 || lib.IsValue(&isValue, attribute) != 0 ||
		kind != stringType || isValue == 0 {
		return nil
	}
	var size uint64
	if lib.AttributeText != nil && lib.AttributeText(attribute, nil, &size) == 0 {
		data := make([]byte, size+1)
		lib.AttributeText(attribute, data, &size)
		return data[:size]
	}
	// Older versions do not tell the length, but it cannot pass that of the file. Unused pages cost nothing.
	data := make([]byte, f.size+1)
	lib.AttributeData(data, &size, attribute)
	data, _, _ = bytes.Cut(data, []byte{0})
	return bytes.Clone(data)
}

func (f *file) endStep() {
	if f.isWithin {
		lib.EndStep(f.engine)
	}
	f.isWithin = false
}

// advance does not wait for a solver that is still writing.
func (f *file) advance(to int) (bool, error) {
	const reading, ready, failed = 2, 0, -1
	for ; f.begun <= to; f.begun++ {
		f.endStep()
		var result int32
		if lib.BeginStep(f.engine, reading, 0, &result) != 0 || result == failed {
			return false, errLibrary
		} else if f.isWithin = result == ready; !f.isWithin {
			return false, nil
		}
	}
	return true, nil
}

func (f *file) has(name string) bool { return lib.Variable(f.io, name) != 0 }

func (f *file) variable(name string) (handle, error) {
	v := lib.Variable(f.io, name)
	if v == 0 {
		return 0, fmt.Errorf("there is no variable %s", name)
	}
	return v, nil
}

func (f *file) blocks(name string) (int, error) {
	v, err := f.variable(name)
	if err != nil {
		return 0, err
	}
	info := lib.Blocks(f.engine, v, uint64(f.begun-1))
	if info == nil {
		return 0, fmt.Errorf("%s: %w", name, errLibrary)
	} else if lib.FreeBlocks != nil {
		defer lib.FreeBlocks(info)
	}
	return int(info.blocks), limits.AtMost("blocks", info.blocks, maxBlocks)
}

// maxBlocks bounds the processes that wrote a file.
const maxBlocks = 1 << 20

// read returns the rows of a block as tuples. A variable that is one value has the block −1.
func (f *file) read(name string, block int) (field mesh.Field, err error) {
	v, err := f.variable(name)
	if err != nil {
		return field, err
	}
	var rank uint64
	var kind int32
	if lib.Rank(&rank, v) != 0 || lib.Type(&kind, v) != 0 ||
		block >= 0 && lib.SelectBlock(v, uint64(block)) != 0 {
		return field, fmt.Errorf("%s: %w", name, errLibrary)
	}
	shape := []uint64{1, 1}
	if rank > 2 || (rank == 0) != (block < 0) {
		return field, source.Unsupportedf("%s has %d dimensions", name, rank)
	} else if rank > 0 && lib.Count(shape, v) != 0 {
		return field, fmt.Errorf("%s: %w", name, errLibrary)
	}
	n, err := limits.Product("values", shape...)
	if err == nil {
		err = limits.Expansion(n, f.size)
	}
	if err != nil {
		return field, fmt.Errorf("%s: %w", name, err)
	}
	field = mesh.Field{Name: name, Components: int(shape[1])}
	if field.Values, field.Ints, err = f.values(v, kind, n); err != nil {
		return field, fmt.Errorf("%s: %w", name, err)
	}
	return field, nil
}

// values reads n of a type, by its number in adios2_type.
func (f *file) values(v handle, kind int32, n int) (reals []float64, ints []int64, err error) {
	switch kind {
	case 1:
		reals, err = get[float32, float64](f, v, n)
	case 2:
		reals, err = get[float64, float64](f, v, n)
	case 5:
		ints, err = get[int8, int64](f, v, n)
	case 7:
		ints, err = get[int32, int64](f, v, n)
	case 8, 12:
		ints, err = get[int64, int64](f, v, n)
	case 9:
		ints, err = get[uint8, int64](f, v, n)
	case 11:
		ints, err = get[uint32, int64](f, v, n)
	default:
		err = source.Unsupportedf("ADIOS2's type %d is not read", kind)
	}
	return reals, ints, err
}

func get[Stored int8 | uint8 | int32 | uint32 | int64 | float32 | float64, T int64 | float64](
	f *file, v handle, n int,
) ([]T, error) {
	const now = 5
	stored := huge.Make[Stored](n)
	if n > 0 && lib.Get(f.engine, v, unsafe.Pointer(&stored[0]), now) != 0 {
		return nil, errLibrary
	}
	values, isSame := any(stored).([]T)
	if !isSame {
		values = huge.Make[T](n)
		for i, x := range stored {
			values[i] = T(x)
		}
	}
	return values, nil
}
