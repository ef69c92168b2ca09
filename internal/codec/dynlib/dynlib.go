// Package dynlib finds and loads the C libraries that some formats need, so that building needs no C compiler.
package dynlib

import (
	"os"
	"path/filepath"
	"runtime"
	"unsafe"
)

// Paths lists where to look for a library that has one of some stems, such as "hdf5", and on Linux one of some
// versions. An active conda environment comes before the system, since its programs wrote the user's files.
func Paths(stems, versions []string) (paths []string) {
	var names []string
	folders, conda := []string{""}, "lib"
	for _, stem := range stems {
		switch runtime.GOOS {
		case "windows":
			names, conda = append(names, stem+".dll"), filepath.Join("Library", "bin")
		case "darwin":
			names = append(names, "lib"+stem+".dylib")
			folders = []string{"/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib", ""}
		default:
			for _, version := range versions {
				names = append(names, "lib"+stem+".so."+version)
			}
			names = append(names, "lib"+stem+".so")
		}
	}
	if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
		folders = append([]string{filepath.Join(prefix, conda)}, folders...)
	}
	for _, folder := range folders {
		for _, name := range names {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths
}

// First loads the earliest of some libraries that is there, or returns 0.
func First(paths []string) uintptr {
	for _, path := range paths {
		if handle, err := Open(path); err == nil {
			return handle
		}
	}
	return 0
}

// String copies a C string.
func String(p *byte) string {
	n := 0
	for p != nil && *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(p, n))
}
