// Package hdf5 reads and writes HDF5 files with the system's libhdf5, which it
// loads on first use. It may be used from several goroutines. Its errors name
// the place within a file, and leave the file's name to the caller.
package hdf5

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	"github.com/dvb/dvb/internal/codec/dynlib"
)

// An id is libhdf5's hid_t. Negative ids and statuses mean failure.
type id int64

// lib holds the library's functions under their own names, and its constants
// under their names less "_g". A tag gives the name in older releases.
//
//nolint:revive // The names are those of the symbols.
var lib struct {
	H5open, H5dont_atexit func() int32
	H5allocate_memory     func(size uint64, zeroed bool) *byte
	H5free_memory         func(*byte) int32

	H5Acreate2                func(object id, name string, datatype, space, acpl, aapl id) id
	H5Aexists                 func(object id, name string) int32
	H5Aget_space, H5Aget_type func(id) id
	H5Aopen                   func(object id, name string, aapl id) id
	H5Aread, H5Awrite         func(attribute, datatype id, data unsafe.Pointer) int32

	H5Dcreate2                                     func(file id, path string, datatype, space, lcpl, dcpl, dapl id) id
	H5Dget_create_plist, H5Dget_space, H5Dget_type func(id) id

	H5Dread, H5Dwrite func(dataset, datatype, memory, selection, dxpl id, data unsafe.Pointer) int32

	H5Eset_auto2 func(stack id, handler, data uintptr) int32
	H5Ewalk2     func(stack id, direction int32, visit, data uintptr) int32

	H5Fcreate func(path string, flags uint32, fcpl, fapl id) id
	H5Fflush  func(file id, scope int32) int32
	H5Fopen   func(path string, flags uint32, fapl id) id

	H5Gcreate2              func(file id, path string, lcpl, gcpl, gapl id) id
	H5Idec_ref, H5Iget_type func(id) int32
	H5Lexists               func(file id, path string, lapl id) int32

	H5Literate2 func(group id, index, order int32, start *uint64, visit, data uintptr) int32 `old:"H5Literate"`

	H5Oopen func(file id, path string, lapl id) id

	H5Pcreate                                             func(class id) id
	H5Pget_external_count, H5Pget_layout, H5Pget_nfilters func(dcpl id) int32

	// The arguments are the library's own.
	H5Pget_filter2 func(
		dcpl id, index uint32, flags *uint32, count *uint64, values *uint32, size uint64, name []byte, config *uint32,
	) int32

	H5Pset_char_encoding       func(plist id, value int32) int32
	H5Pset_link_creation_order func(gcpl id, flags uint32) int32
	H5Pset_elink_cb            func(lapl id, visit, data uintptr) int32
	H5Pset_file_locking        func(fapl id, lock, ignoreIfDisabled bool) int32 `old:"-"`
	H5Pset_obj_track_times     func(plist id, track bool) int32
	H5Pset_sieve_buf_size      func(fapl id, size uint64) int32

	H5Screate_simple             func(rank int32, dims, maxDims []uint64) id
	H5Sget_simple_extent_dims    func(space id, dims, maxDims []uint64) int32
	H5Sget_simple_extent_npoints func(space id) int64
	H5Sselect_hyperslab          func(space id, op int32, start, stride, count, block []uint64) int32

	H5Tarray_create2                           func(base id, rank uint32, dims []uint64) id
	H5Tcopy, H5Tget_super                      func(id) id
	H5Tcreate                                  func(class int32, size uint64) id
	H5Tget_array_dims2                         func(datatype id, dims []uint64) int32
	H5Tget_class, H5Tget_nmembers, H5Tget_sign func(id) int32
	H5Tis_variable_str                         func(id) int32
	H5Tget_member_name                         func(datatype id, index uint32) *byte
	H5Tget_size                                func(id) uint64
	H5Tinsert                                  func(compound id, name string, offset uint64, member id) int32
	H5Tset_cset, H5Tset_strpad                 func(datatype id, value int32) int32
	H5Tset_size                                func(datatype id, size uint64) int32

	H5Zfilter_avail func(filter int32) int32
	H5Zregister     func(*filterClass) int32

	H5T_C_S1, H5T_NATIVE_DOUBLE, H5T_NATIVE_FLOAT          id
	H5T_NATIVE_INT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64    id
	H5T_NATIVE_INT16, H5T_NATIVE_UINT16, H5T_NATIVE_UINT32 id
	H5T_NATIVE_UINT8, H5T_NATIVE_UINT64                    id
	H5P_CLS_FILE_CREATE_ID, H5P_CLS_GROUP_CREATE_ID        id
	H5P_CLS_DATASET_CREATE_ID, H5P_CLS_LINK_CREATE_ID      id
	H5P_CLS_FILE_ACCESS_ID, H5P_CLS_LINK_ACCESS_ID         id
}

var load = sync.OnceValue(func() error {
	handle, err := find(os.Getenv("DVB_HDF5"), libraryNames())
	if err == nil {
		err = bind(handle)
	}
	if err != nil {
		return unavailable{err}
	}
	registerCallbacks()
	registerLZF()
	return nil
})

// ErrNoLibrary matches the error for a library that cannot be loaded. So does [errors.ErrUnsupported].
var ErrNoLibrary = errors.New("no HDF5 library")

type unavailable struct{ error }

func (unavailable) Unwrap() []error { return []error{ErrNoLibrary, errors.ErrUnsupported} }

const advice = "install it (apt install libhdf5-dev, dnf install hdf5, brew install hdf5 or conda install hdf5), " +
	"or set DVB_HDF5 to its path"

// find opens the library that the user chose, or else the earliest of names that is there.
func find(chosen string, names []string) (uintptr, error) {
	if chosen != "" {
		handle, err := dynlib.Open(chosen)
		if err != nil {
			return 0, fmt.Errorf("cannot load the HDF5 library that DVB_HDF5 names: %w; %s", err, advice)
		}
		return handle, nil
	}
	if handle := dynlib.First(names); handle != 0 {
		return handle, nil
	}
	return 0, errors.New("this format needs the HDF5 library, 1.10 or later: " + advice)
}

// libraryNames lists the library's usual names, newest first, and serial builds before those for MPI.
func libraryNames() []string {
	return dynlib.Paths([]string{"hdf5_serial", "hdf5", "hdf5_openmpi", "hdf5_mpich"},
		[]string{"320", "310", "200", "103", "101", "100"})
}

// bind fills lib. The constants have their values only once the library has started.
func bind(handle uintptr) error {
	// This function came with 1.10, the release that made ids 64 bits wide.
	if dynlib.Symbol(handle, "H5Pset_virtual") == 0 {
		return errors.New("the library found is not HDF5 1.10 or later: set DVB_HDF5 to the path of one that is")
	}
	constants := map[*id]uintptr{}
	for field, value := range reflect.ValueOf(&lib).Elem().Fields() {
		name, old := field.Name, field.Tag.Get("old")
		constant, isConstant := value.Addr().Interface().(*id)
		if isConstant {
			name += "_g"
		}
		address := dynlib.Symbol(handle, name)
		if address == 0 && old == "-" {
			continue
		} else if address == 0 && old != "" {
			address = dynlib.Symbol(handle, old)
		}
		switch {
		case address == 0:
			return fmt.Errorf("the HDF5 library lacks %s: set DVB_HDF5 to the path of another", name)
		case isConstant:
			constants[constant] = address
		default:
			purego.RegisterFunc(value.Addr().Interface(), address)
		}
	}
	// The library's exit handler crashes on a file that a full disk kept from closing.
	lib.H5dont_atexit()
	if lib.H5open() < 0 {
		return errors.New("the HDF5 library failed to start")
	}
	for constant, address := range constants {
		*constant = **(**id)(unsafe.Pointer(&address))
	}
	return nil
}
