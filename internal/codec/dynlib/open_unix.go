//go:build !windows

package dynlib

import "github.com/ebitengine/purego"

// Open loads a library by its name or its path.
func Open(name string) (uintptr, error) {
	return purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_LOCAL)
}

// Symbol returns the address of a symbol, or 0.
func Symbol(handle uintptr, name string) uintptr {
	address, _ := purego.Dlsym(handle, name)
	return address
}
