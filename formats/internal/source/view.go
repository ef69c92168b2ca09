package source

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/dvb/dvb/internal/par"
)

var errShrank = errors.New("the file shrank while it was read")

// View lends the whole content to read, without a copy where the system can map
// the file. read must not change or keep the bytes, and must use [Workers] for parallel work on them.
func (f *File) View(ctx context.Context, read func(data []byte) error) error {
	if !f.InMemory && f.Size > headSize {
		if data, release := mapFile(f.Path, f.Size); data != nil {
			defer release()
			return recoverFault(func() error { return read(data) })
		}
	}
	data, err := f.Bytes(ctx)
	if err != nil {
		return err
	}
	return read(data)
}

// Workers is [par.Workers] for bodies that read the bytes of [File.View].
func Workers(ctx context.Context, n, size int, start func() func(lo, hi int) error) error {
	return par.Workers(ctx, n, size, func() func(lo, hi int) error {
		body := start()
		return func(lo, hi int) error { return recoverFault(func() error { return body(lo, hi) }) }
	})
}

// recoverFault turns the fault from a mapped file that another program cuts short into an error.
func recoverFault(body func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch fault := recover(); fault.(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = errShrank
		default:
			panic(fault)
		}
	}()
	return body()
}
