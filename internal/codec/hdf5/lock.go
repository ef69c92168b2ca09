package hdf5

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// ErrInUse matches the error for a file that another program is writing. So does [errors.ErrUnsupported].
var ErrInUse = errors.New("another program, such as a running solver, has the file open for writing")

type inUse struct{ advice string }

func (e inUse) Error() string { return ErrInUse.Error() + "; " + e.advice }
func (inUse) Unwrap() []error { return []error{ErrInUse, errors.ErrUnsupported} }

var lockFailure = regexp.MustCompile(`unable to lock file, errno = (\d+)`)

// open opens the file under a shared lock, or without one where the file system has none, as on some NFS.
func (f *File) open(name string) error {
	heard, err := f.tryOpen(name, true)
	if err == nil {
		return nil
	}
	if slices.ContainsFunc(heard, func(text string) bool { return strings.Contains(text, "already open for write") }) {
		return inUse{"if it has died, h5clear -s takes its mark off the file"}
	}
	match := lockFailure.FindStringSubmatch(strings.Join(heard, "\n"))
	switch {
	case match == nil:
		return err
	case match[1] == strconv.Itoa(int(syscall.EWOULDBLOCK)):
		return inUse{"wait for it, or set HDF5_USE_FILE_LOCKING=FALSE to read what is there so far"}
	}
	heard, err = f.tryOpen(name, false)
	if err != nil && lockFailure.MatchString(strings.Join(heard, "\n")) {
		return fmt.Errorf("the file cannot be locked: %w; set HDF5_USE_FILE_LOCKING=FALSE", err)
	}
	return err
}

// tryOpen returns, with an error, all that the library said.
func (f *File) tryOpen(name string, lock bool) (heard []string, err error) {
	err = do(func(c *call) {
		access := c.plist(lib.H5P_CLS_FILE_ACCESS_ID)
		if lib.H5Pset_file_locking != nil {
			c.check(lib.H5Pset_file_locking(access, lock, true))
		}
		f.id = c.valid(lib.H5Fopen(name, 0, access))
		if f.id < 0 {
			heard = c.heard
			return
		}
		f.links = c.valid(lib.H5Pcreate(lib.H5P_CLS_LINK_ACCESS_ID))
		c.check(lib.H5Pset_elink_cb(f.links, callbacks.refuseLink, 0))
	})
	return heard, err
}
