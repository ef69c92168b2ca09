package adios2

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/dynlib"
)

// A handle is one of the library's objects, or 0 for a failure. A status is 0 for success.
type (
	handle uintptr
	status int32
)

// blockInfo is the opening of an adios2_varinfo.
type blockInfo struct {
	_      int32
	_      uintptr
	_, _   int32
	blocks uint64
}

// lib holds the functions of the C interface. Each tag is a name less its "adios2_".
var lib struct {
	Init      func() handle                                                           `c:"init_serial"`
	Finalize  func(adios handle) status                                               `c:"finalize"`
	DeclareIO func(adios handle, name string) handle                                  `c:"declare_io"`
	SetEngine func(io handle, kind string) status                                     `c:"set_engine"`
	Open      func(io handle, path string, mode int32) handle                         `c:"open"`
	Close     func(engine handle) status                                              `c:"close"`
	BeginStep func(engine handle, mode int32, patience float32, result *int32) status `c:"begin_step"`
	EndStep   func(engine handle) status                                              `c:"end_step"`

	Attribute     func(io handle, name string) handle                      `c:"inquire_attribute"`
	AttributeType func(kind *int32, attribute handle) status               `c:"attribute_type"`
	IsValue       func(is *int32, attribute handle) status                 `c:"attribute_is_value"`
	AttributeData func(data []byte, size *uint64, attribute handle) status `c:"attribute_data"`
	AttributeText func(attribute handle, data []byte, size *uint64) status `c:"attribute_string_data,optional"`

	Variable    func(io handle, name string) handle                                   `c:"inquire_variable"`
	Type        func(kind *int32, variable handle) status                             `c:"variable_type"`
	Blocks      func(engine, variable handle, step uint64) *blockInfo                 `c:"inquire_blockinfo"`
	FreeBlocks  func(*blockInfo)                                                      `c:"free_blockinfo,optional"`
	SelectBlock func(variable handle, block uint64) status                            `c:"set_block_selection"`
	Rank        func(rank *uint64, variable handle) status                            `c:"variable_ndims"`
	Count       func(count []uint64, variable handle) status                          `c:"variable_count"`
	Get         func(engine, variable handle, data unsafe.Pointer, mode int32) status `c:"get"`
}

const advice = "install it (conda install -c conda-forge libadios2, which DOLFINx's environment has; or " +
	"apt install libadios2-serial-c-dev), or set DVB_ADIOS2 to the path of libadios2_c"

// ErrNoLibrary matches the error for a library that cannot be loaded.
var ErrNoLibrary = errors.New("this format needs the C library of ADIOS2, 2.9 or later")

var load = sync.OnceValue(func() error {
	library, err := find(os.Getenv("DVB_ADIOS2"))
	if err != nil {
		return source.Unsupportedf("%w: %w; %s", ErrNoLibrary, err, advice)
	}
	for field, value := range reflect.ValueOf(&lib).Elem().Fields() {
		name, isOptional := strings.CutSuffix("adios2_"+field.Tag.Get("c"), ",optional")
		if address := dynlib.Symbol(library, name); address != 0 {
			purego.RegisterFunc(value.Addr().Interface(), address)
		} else if !isOptional {
			return source.Unsupportedf("%w: the one found lacks %s; %s", ErrNoLibrary, name, advice)
		}
	}
	return nil
})

// find opens the library that the user chose, or else one of the usual names.
func find(chosen string) (uintptr, error) {
	// Builds for MPI bring UCX, which as it loads would take the signals of faults from Go.
	for name, value := range map[string]string{"UCX_ERROR_SIGNALS": "", "UCX_DEBUG_SIGNO": "0"} {
		if _, isSet := os.LookupEnv(name); !isSet {
			_ = os.Setenv(name, value) // The names are valid.
			defer os.Unsetenv(name)    //nolint:errcheck // Likewise.
		}
	}
	if chosen != "" {
		library, err := dynlib.Open(chosen)
		if err != nil {
			return 0, fmt.Errorf("what DVB_ADIOS2 names cannot be loaded: %w", err)
		}
		return library, nil
	}
	stems := []string{"adios2_c", "adios2_serial_c", "adios2_mpi_c", "adios2_openmpi_c"}
	versions := []string{"2.13", "2.12", "2.11", "2.10", "2.9", "2"}
	if library := dynlib.First(dynlib.Paths(stems, versions)); library != 0 {
		return library, nil
	}
	return 0, errors.New("none was found")
}
