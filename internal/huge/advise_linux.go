package huge

import (
	"os"
	"syscall"
	"unsafe"
)

// advise asks for huge pages, from the earliest page boundary on. A refusal costs only speed.
func advise(b []byte) {
	skip := -uintptr(unsafe.Pointer(&b[0])) % uintptr(os.Getpagesize())
	_ = syscall.Madvise(b[skip:], syscall.MADV_HUGEPAGE)
}
