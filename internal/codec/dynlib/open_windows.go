package dynlib

import "syscall"

// Open loads a library by its name or its path.
func Open(name string) (uintptr, error) {
	handle, err := syscall.LoadLibrary(name)
	return uintptr(handle), err
}

// Symbol returns the address of a symbol, or 0.
func Symbol(handle uintptr, name string) uintptr {
	address, _ := syscall.GetProcAddress(syscall.Handle(handle), name)
	return address
}
