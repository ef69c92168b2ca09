// Package workflow does for a Go program whatever dvb-convert does on the command line. Each function takes a
// path and [Options], and returns as a value what the command prints. A [Source] does the same for meshes in memory.
// Reports marshal to the command's JSON,
// whose keys the manual describes.
package workflow

import (
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

//go:generate go run ../internal/tools/reportdoc

// GuardHDF5 protects the program from damaged HDF5 inputs, which can crash libhdf5 or send it into a loop. Each such
// input is then tried beforehand in a copy of the running program. Call it at the start of main: in that copy it
// does the reading, and exits.
func GuardHDF5() { pipeline.EnableRehearsals() }
