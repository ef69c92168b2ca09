package hdf5

import (
	"unsafe"

	"github.com/ebitengine/purego"
)

// lzfFilter is the number of h5py's LZF, which the library itself lacks.
const lzfFilter = 32000

// A filterClass is an H5Z_class2_t.
type filterClass struct {
	version, id  int32
	_, decodes   uint32
	name         *byte
	_, _, filter uintptr
}

// lzfName lives as long as the library, which keeps its address.
var lzfName = [...]byte{'l', 'z', 'f', 0}

// registerLZF teaches the library to read LZF. If that fails, such data is refused as needing a filter.
func registerLZF() {
	filter := purego.NewCallback(unpackChunk)
	class := filterClass{version: 1, id: lzfFilter, decodes: 1, name: &lzfName[0], filter: filter}
	lib.H5Zregister(&class)
}

// unpackChunk is an H5Z_func_t. It replaces the buffer by the data that it stands for, and returns their length or 0.
func unpackChunk(_, _, _, length uintptr, capacity *uintptr, buffer *unsafe.Pointer) uintptr {
	data := expandLZF(unsafe.Slice((*byte)(*buffer), length))
	if len(data) == 0 {
		return 0
	}
	memory := lib.H5allocate_memory(uint64(len(data)), false)
	if memory == nil {
		return 0
	}
	copy(unsafe.Slice(memory, len(data)), data)
	lib.H5free_memory((*byte)(*buffer))
	*buffer, *capacity = unsafe.Pointer(memory), uintptr(len(data))
	return *capacity
}

// expandLZF returns what LZF data stands for, which is at most 88 times as long, or nil if it is broken.
//
// The top three bits of a control byte are 0 for a run of 1 to 32 literal bytes. Otherwise they are the length of a
// copy, less 2, which a further byte extends if they are 7. The low bits and the next byte give its distance, less 1.
func expandLZF(packed []byte) (out []byte) {
	for len(packed) > 0 {
		length, low := int(packed[0]>>5), int(packed[0]&31)
		packed = packed[1:]
		if length == 0 {
			if low >= len(packed) {
				return nil
			}
			out, packed = append(out, packed[:low+1]...), packed[low+1:]
			continue
		}
		if length == 7 && len(packed) > 0 {
			length, packed = length+int(packed[0]), packed[1:]
		}
		if len(packed) == 0 {
			return nil
		}
		from := len(out) - 1 - (low<<8 | int(packed[0]))
		packed = packed[1:]
		if from < 0 {
			return nil
		}
		for i := range length + 2 { // A copy may overlap its own output.
			out = append(out, out[from+i])
		}
	}
	return out
}
