package hdf5

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"
	"sync/atomic"
)

// Signature marks an HDF5 file.
const Signature = "\x89HDF\r\n\x1a\n"

// Is reports whether the file has HDF5's signature. It does not load the library.
func Is(name string) bool {
	_, err := sniff(name)
	return err == nil
}

// sniff returns the size of an HDF5 file. The signature may follow a user's block of 512·2ᵏ bytes.
func sniff(name string) (int64, error) {
	info, err := os.Stat(name)
	if err != nil {
		return 0, errors.Unwrap(err)
	} else if !info.Mode().IsRegular() {
		return 0, errors.New("not a regular file")
	}
	f, err := os.Open(name)
	if err != nil {
		return 0, errors.Unwrap(err)
	}
	defer f.Close() //nolint:errcheck // It was only read.
	var head [len(Signature)]byte
	for at := int64(0); at < info.Size(); at = max(512, 2*at) {
		if _, err := f.ReadAt(head[:], at); err != nil && !errors.Is(err, io.EOF) {
			return 0, errors.Unwrap(err)
		}
		if string(head[:]) == Signature {
			return info.Size(), nil
		}
	}
	return 0, errors.New("not an HDF5 file")
}

// A File is an HDF5 file that is open for reading. Its Node is the root group.
type File struct {
	Node
	id, links id
	size      int64
}

// Open opens a file for reading. Nothing in it can make the library open another.
func Open(name string) (*File, error) {
	size, err := sniff(name)
	if err != nil {
		return nil, err
	}
	opened.Add(size)
	f := &File{size: size}
	f.Node = Node{f, "/"}
	if err := f.open(name); err != nil {
		return nil, err
	}
	return f, nil
}

var opened atomic.Int64

// BytesOpened sums the sizes of the files that this process has opened, once for each time.
func BytesOpened() int64 { return opened.Load() }

// Close releases the file.
func (f *File) Close() {
	_ = do(func(c *call) { c.owned = []id{f.id, f.links} })
}

// View opens a file, returns what read makes of its root group, and closes it.
func View[T any](name string, read func(root Node) (T, error)) (T, error) {
	f, err := Open(name)
	if err != nil {
		var none T
		return none, err
	}
	defer f.Close()
	return read(f.Node)
}

// A Node is a place in a file. It may hold a group, a dataset or nothing.
type Node struct {
	file *File
	Path string
}

// Child returns the place at a path below n.
func (n Node) Child(name string) Node {
	return Node{n.file, strings.TrimSuffix(n.Path, "/") + "/" + strings.Trim(name, "/")}
}

// Name returns the last part of the path.
func (n Node) Name() string { return path.Base(n.Path) }

// Errorf returns an error about n.
func (n Node) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", n.Path, fmt.Errorf(format, args...))
}

// Exists reports whether there is anything at n. What cannot be read counts as
// being there, so that reading it tells why.
func (n Node) Exists() (exists bool) {
	_ = do(func(*call) { exists = n.exists() })
	return exists
}

func (n Node) exists() bool {
	prefix := ""
	for part := range strings.SplitSeq(n.Path, "/") {
		if part == "" || part == "." {
			continue
		}
		prefix += "/" + part
		if status := lib.H5Lexists(n.file.id, prefix, n.file.links); status <= 0 {
			return status < 0
		}
	}
	return true
}

// The kinds of object that H5Iget_type tells apart.
const (
	kindGroup   = 2
	kindDataset = 5
)

// with calls body on the object at n.
func (n Node) with(body func(c *call, object id)) error {
	return do(func(c *call) {
		object := c.own(lib.H5Oopen(n.file.id, n.Path, n.file.links))
		if object >= 0 {
			body(c, object)
		} else if !n.exists() {
			c.err = errors.New("not in the file")
		}
	})
}

// IsGroup reports whether n holds a group.
func (n Node) IsGroup() (is bool) {
	_ = n.with(func(_ *call, object id) { is = lib.H5Iget_type(object) == kindGroup })
	return is
}

// Members lists a group in order of creation where the file keeps that, and
// else by name. An absent group has no members.
func (n Node) Members() ([]Node, error) {
	if !n.Exists() {
		return nil, nil
	}
	var members []Node
	err := n.with(func(c *call, group id) {
		const byName, byCreation = 0, 1
		if lib.H5Iget_type(group) != kindGroup {
			c.fail("not a group")
			return
		}
		if lib.H5Literate2(group, byCreation, 0, nil, callbacks.linkName, 0) < 0 {
			c.heard = nil
			c.check(lib.H5Literate2(group, byName, 0, nil, callbacks.linkName, 0))
		}
		for _, name := range c.heard {
			members = append(members, n.Child(name))
		}
	})
	if err != nil {
		return nil, n.Errorf("%w", err)
	}
	return members, nil
}

// Has reports whether n has the attribute.
func (n Node) Has(attribute string) (has bool) {
	_ = n.with(func(_ *call, object id) { has = lib.H5Aexists(object, attribute) != 0 })
	return has
}

// Int returns an attribute that is one whole number.
func (n Node) Int(attribute string) (int, error) {
	v, err := single(n, attribute, Read[int64])
	return int(v), err
}

// Float returns an attribute that is one number.
func (n Node) Float(attribute string) (float64, error) { return single(n, attribute, Read[float64]) }

// Text returns an attribute that is one string.
func (n Node) Text(attribute string) (string, error) { return single(n, attribute, (*Array).Strings) }

func single[T any](n Node, attribute string, read func(*Array) ([]T, error)) (value T, err error) {
	a, err := n.Attribute(attribute)
	if err != nil {
		return value, err
	}
	if a.Len() != 1 {
		return value, a.Errorf("has %d values, not one", a.Len())
	}
	values, err := read(a)
	if err != nil {
		return value, err
	}
	return values[0], nil
}
