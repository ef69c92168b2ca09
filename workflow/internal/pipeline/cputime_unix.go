//go:build unix

package pipeline

import (
	"syscall"
	"time"
)

// processorTime returns what this process has used, in all its threads and in libraries too.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for a bad argument.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
