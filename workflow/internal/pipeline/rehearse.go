package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// A damaged file can crash libhdf5 or send it into a loop, and Go can recover from
// neither. So the command reads such an input in a copy of itself before it does so for real.

const (
	rehearsalVariable = "DVB_REHEARSAL"
	// A rehearsal that uses more processor time than these is taken to be in a loop.
	patience, patiencePerByte = 8 * time.Second, 2 * time.Microsecond

	exitLooping, exitRefused = 3, 4
)

// rehearsing tells that this program answers a request for a rehearsal.
var rehearsing bool

// A rehearsal is the reading that a copy of the program is asked to do.
type rehearsal struct {
	Path      []byte // A name need not be UTF-8.
	Read      formats.Options
	Filter    *Filter
	Step      *int
	Window    *Window
	EveryStep bool
}

// EnableRehearsals makes [Open] try HDF5 inputs in a copy of the running program, whose
// main must begin with this call. In that copy, it does the reading and exits.
func EnableRehearsals() {
	var r rehearsal
	if json.Unmarshal([]byte(os.Getenv(rehearsalVariable)), &r) != nil {
		rehearsing = true
		return
	}
	go watch(string(r.Path))
	if err := r.read(); err != nil {
		fmt.Print(err)
		os.Exit(exitRefused)
	}
	os.Exit(0)
}

func (r rehearsal) read() error {
	opt := Options{Read: r.Read, Filter: r.Filter, Step: r.Step, Window: r.Window, EveryStep: r.EveryStep}
	in, err := Open(context.Background(), Source{Path: string(r.Path)}, opt)
	if err != nil {
		return err
	}
	steps, err := in.Steps(opt)
	for i := 0; i < len(steps) && err == nil; i++ {
		_, err = in.Series.Step(steps[i])
	}
	return err
}

// watch ends a rehearsal that works too long for the size of what it has opened.
// Time spent stopped, or waiting for a disk or a processor, does not count.
func watch(path string) {
	var size int64
	if info, err := os.Stat(path); err == nil {
		size = info.Size()
	}
	for processorTime() < patience+time.Duration(size+hdf5.BytesOpened())*patiencePerByte {
		time.Sleep(100 * time.Millisecond)
	}
	os.Exit(exitLooping)
}

// rehearse fails if reading the file fails, crashes or loops. Where no copy can be started, it passes.
func rehearse(ctx context.Context, path string, opt Options) error {
	if !rehearsing || !usesHDF5(path) {
		return nil
	}
	program, _ := os.Executable()
	everyStep := opt.EveryStep || opt.OverTime != ""
	read := opt.Decoding()
	read.Filter = nil // An interface cannot travel.
	request, _ := json.Marshal(rehearsal{[]byte(path), read, opt.Filter, opt.Step, opt.Window, everyStep})
	cmd := exec.CommandContext(ctx, program)
	cmd.Args[0], cmd.Env = os.Args[0], append(os.Environ(), rehearsalVariable+"="+string(request))
	cmd.Stdin = os.Stdin // The path may be /dev/stdin.
	message, err := cmd.Output()
	exit, failed := errors.AsType[*exec.ExitError](err)
	switch {
	case !failed || ctx.Err() != nil:
		return ctx.Err()
	case exit.ExitCode() == exitRefused:
		// Whether a bad file crashes the library is a matter of chance, so it is not read again.
		return errors.New(string(message))
	case exit.ExitCode() == exitLooping:
		return fmt.Errorf("%s: the HDF5 data is damaged: libhdf5 does not finish reading it", path)
	}
	return fmt.Errorf("%s: the HDF5 data is damaged, or too large for memory: libhdf5 crashes on reading it", path)
}

// usesHDF5 reports whether a regular file is HDF5, or XDMF, which may name HDF5 files.
func usesHDF5(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	head := make([]byte, 4096)
	if f, err := os.Open(path); err == nil {
		_, _ = f.ReadAt(head, 0)
		_ = f.Close()
	}
	return hdf5.Is(path) || bytes.Contains(bytes.ReplaceAll(head, []byte{0}, nil), []byte("Xdmf"))
}
