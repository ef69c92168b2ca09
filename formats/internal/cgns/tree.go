package cgns

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

const (
	// maxLinks bounds a chain of links, and the files that links lead to.
	maxLinks = 1 << 8
	// maxNodes bounds those that are visited for one step, since links may show one node many times.
	maxNodes = 1 << 21
)

// An entry is a node as its container, HDF5 or ADF, holds it.
type entry interface {
	// describe returns its label, and its type of data, such as I4, R8, MT for none or LK for a link.
	describe() (label, kind string, err error)
	children() (names []string, entries []entry, err error)
	// target returns where a link leads. The file is empty for its own.
	target() (file, path string, err error)
	// shape lists the extents of the data, the fastest first.
	shape() ([]int, error)
	// integers and reals fill the memory that room returns for their number.
	integers(room func(n int) []int32) ([]int32, error)
	reals(room func(n int) []float64) ([]float64, error)
	bytes() ([]byte, error)
}

// A tree is the files that are open for one visit. It keeps its earliest error; after that, nodes are empty.
type tree struct {
	ctx   context.Context
	top   *source.File
	err   error
	roots map[string]*node
	// closers close the files, and nodes counts those that have been met.
	closers []func()
	nodes   int
	// scratch has the latest array of [node.lentReals].
	scratch []float64
}

// A node may be nil, for one that is absent.
type node struct {
	*tree
	entry             entry
	name, label, kind string
	path              string
	// file is the name that links know its file by.
	file     string
	members  []*node
	isListed bool
}

// visit opens f, lends its root to read, and closes all that was opened. It returns the files that links led to.
func visit(ctx context.Context, f *source.File, read func(root *node)) (linked []string, err error) {
	t := &tree{ctx: ctx, top: f, roots: map[string]*node{}}
	defer func() {
		for _, closeFile := range t.closers {
			closeFile()
		}
	}()
	if root := t.open("", f); root != nil {
		read(root)
	}
	for name := range t.roots {
		if name != "" {
			linked = append(linked, source.Beside(f.Path, name))
		}
	}
	slices.Sort(linked)
	return linked, t.err
}

func (t *tree) open(name string, f *source.File) *node {
	openFile := openHDF5
	if isADF(f) {
		openFile = openADF
	}
	root, closeFile, err := openFile(f)
	if err != nil {
		t.err = cmp.Or(t.err, err)
		return nil
	}
	t.closers, t.roots[name] = append(t.closers, closeFile), &node{tree: t, entry: root, file: name, path: name}
	return t.roots[name]
}

// check records an error about n, and reports whether the tree is still sound.
func (n *node) check(err error) bool {
	if n.err == nil && err != nil {
		n.err = err
		if !strings.HasPrefix(err.Error(), n.path) {
			n.err = fmt.Errorf("%s: %w", n.path, err)
		}
	}
	return n.err == nil
}

func (n *node) failf(format string, args ...any) { n.check(fmt.Errorf(format, args...)) }

// children lists those of n. A link has its own name, and all else of its target.
func (n *node) children() []*node {
	if n == nil || !n.check(n.ctx.Err()) {
		return nil
	}
	if !n.isListed {
		n.isListed = true
		names, entries, err := n.entry.children()
		n.nodes += len(names)
		for i := 0; n.check(cmp.Or(err, limits.AtMost("nodes", n.nodes, maxNodes))) && i < len(names); i++ {
			child := &node{tree: n.tree, entry: entries[i], name: names[i], path: n.path + "/" + names[i], file: n.file}
			child.label, child.kind, err = child.entry.describe()
			n.members = append(n.members, child)
		}
	}
	for _, child := range n.members {
		child.follow(0)
	}
	return n.members
}

// follow puts the target of a link in its place. depth counts the links that have led here.
func (n *node) follow(depth int) {
	if n.kind != "LK" || !n.check(limits.AtMost("links that lead to links", depth, maxLinks)) {
		return
	}
	file, path, err := n.entry.target()
	if !n.check(err) {
		return
	}
	to := n.rootOf(cmp.Or(file, n.file))
	for name := range strings.FieldsFuncSeq(path, func(c rune) bool { return c == '/' }) {
		if to = to.unfollowed(name); to != nil {
			to.follow(depth + 1)
		}
	}
	if to == nil {
		n.failf("it links to %s, which is not in the file", path)
		return
	}
	n.entry, n.label, n.kind, n.file = to.entry, to.label, to.kind, to.file
}

// unfollowed returns a child without following its siblings, which may be links that lead through it.
func (n *node) unfollowed(name string) *node {
	if n == nil || n.err != nil {
		return nil
	}
	names, entries, err := n.entry.children()
	n.nodes += len(names)
	i := slices.Index(names, name)
	if !n.check(cmp.Or(err, limits.AtMost("nodes", n.nodes, maxNodes))) || i < 0 {
		return nil
	}
	child := &node{tree: n.tree, entry: entries[i], name: name, path: n.path + "/" + name, file: n.file}
	child.label, child.kind, err = child.entry.describe()
	child.check(err)
	return child
}

func (n *node) rootOf(file string) *node {
	if root := n.roots[file]; root != nil {
		return root
	}
	path, err := n.top.SidePath(file)
	if !n.check(cmp.Or(err, limits.AtMost("linked files", len(n.roots), maxLinks))) {
		return nil
	}
	f, err := source.Open(n.ctx, path)
	if !n.check(err) {
		return nil
	}
	return n.open(file, f)
}

// child returns that of a name, or nil.
func (n *node) child(name string) *node {
	for _, child := range n.children() {
		if child.name == name {
			return child
		}
	}
	return nil
}

// all returns the children that have one of some labels.
func (n *node) all(labels ...string) (found []*node) {
	for _, child := range n.children() {
		if slices.Contains(labels, child.label) {
			found = append(found, child)
		}
	}
	return found
}

// first returns the earliest child that has a label, or nil.
func (n *node) first(label string) *node {
	if found := n.all(label); found != nil {
		return found[0]
	}
	return nil
}

// load returns the data of n, or none.
func load[T any](n *node, read func(entry) ([]T, error)) []T {
	if n == nil || n.kind == "MT" || !n.check(n.ctx.Err()) {
		return nil
	}
	values, err := read(n.entry)
	if !n.check(err) {
		return nil
	}
	return values
}

func (n *node) integersInto(room func(n int) []int32) []int32 {
	return load(n, func(e entry) ([]int32, error) { return e.integers(room) })
}

// lentReals returns the data in memory that its next call reuses.
func (n *node) lentReals() []float64 {
	return load(n, func(e entry) ([]float64, error) {
		return e.reals(func(count int) []float64 {
			n.scratch = assemble.Grow(n.scratch[:0], count)[:count]
			return n.scratch
		})
	})
}

func (n *node) integers() []int32 { return n.integersInto(huge.Make[int32]) }
func (n *node) reals() []float64  { return slices.Clone(n.lentReals()) }
func (n *node) shape() []int      { return load(n, entry.shape) }
func (n *node) text() string      { return trimmed(load(n, entry.bytes)) }

// texts returns the rows of an array of characters.
func (n *node) texts() (rows []string) {
	if shape := n.shape(); len(shape) > 0 && shape[0] > 0 {
		for row := range slices.Chunk(load(n, entry.bytes), shape[0]) {
			rows = append(rows, trimmed(row))
		}
	}
	return rows
}

func trimmed(raw []byte) string {
	raw, _, _ = bytes.Cut(raw, []byte{0})
	return text.String(bytes.TrimSpace(raw))
}

// exactly returns the integers of a child that must be there, and must have n of them.
func (n *node) exactly(child string, count int) []int32 {
	values := n.child(child).integers()
	if len(values) != count {
		n.failf("its %s has %d integers, not %d", child, len(values), count)
		return make([]int32, count)
	}
	return values
}
