package xdmf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A loader reads a file and those it includes into one tree.
type loader struct {
	ctx       context.Context
	documents map[string]*document
	selected  map[selection][]*element
	// sources lists the files that the tree draws on, and size is their total.
	sources []string
	known   map[string]bool
	size    int64
	// work counts bytes expanded and elements visited. It is bounded by textSize, the size of the text read.
	work, textSize int64
}

// A visit tells how far the resolution of an element has come.
type visit uint8

const (
	unseen visit = iota
	including
	included
	referred
)

// spend accounts for work at some depth of nesting.
func (l *loader) spend(work, depth int) error {
	const perByte = 16
	l.work += int64(work) + 1
	return cmp.Or(l.ctx.Err(), limits.AtMost("levels of nesting", depth, limits.MaxXMLDepth),
		limits.AtMost("steps of expansion", l.work, limits.FreeExpansion/perByte+perByte*l.textSize))
}

// remote matches a URL or a network share. A single letter before the colon is a drive.
var remote = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]+:[/\\]|[/\\]{2})`)

// locate returns the path of a local file that d names.
func (d *document) locate(name string) (string, error) {
	name = strings.TrimSpace(name)
	if remote.MatchString(name) {
		return "", source.Unsupportedf("%q is on a network, and only local files are read", name)
	}
	if d.path == "" {
		return "", source.ErrStream
	}
	path := source.Beside(d.path, name)
	if info, err := os.Stat(path); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a regular file", path)
	}
	return path, nil
}

// locateRaw is locate for a file whose content is taken as it is. Any file would pass for one,
// so it must lie in d's folder: else a mesh from a stranger could copy private files into the output.
func (d *document) locateRaw(name string) (string, error) {
	name = strings.TrimSpace(name)
	if !remote.MatchString(name) && !filepath.IsLocal(strings.ReplaceAll(name, `\`, "/")) {
		return "", source.Unsupportedf("%q is outside the XDMF file's folder, where raw text and data must lie", name)
	}
	if _, err := d.locate(name); err != nil {
		return "", err
	}
	return source.Confine(d.path, d.path, name) // A link may still lead outside.
}

// use records a file as a source.
func (l *loader) use(path string) {
	if l.known[path] {
		return
	}
	l.known[path], l.sources = true, append(l.sources, path)
	if info, err := os.Stat(path); err == nil {
		l.size += info.Size()
	}
}

func (l *loader) readFile(path string) ([]byte, error) {
	data, err := source.ReadFile(l.ctx, path)
	if !l.known[path] {
		l.textSize += int64(len(data))
	}
	l.use(path)
	return data, cmp.Or(err, l.spend(len(data), 0))
}

func (l *loader) readText(from *document, name string) ([]byte, error) {
	path, err := from.locateRaw(name)
	if err != nil {
		return nil, err
	}
	data, err := l.readFile(path)
	if err != nil {
		return nil, err
	}
	return text.Decode(data)
}

// parse adds a document with the given content.
func (l *loader) parse(path string, data []byte) (*document, error) {
	d := &document{path: path, included: len(l.documents) > 0}
	l.documents[filepath.Clean(path)] = d
	data, err := text.Decode(data)
	if err == nil {
		data, err = l.expandEntities(d, data)
	}
	if err != nil {
		return nil, err
	}
	return d, d.parse(data)
}

// open returns the XML document that from names.
func (l *loader) open(from *document, name string) (*document, error) {
	path, err := from.locate(name)
	if err != nil {
		return nil, err
	} else if d := l.documents[filepath.Clean(path)]; d != nil {
		return d, nil
	}
	data, err := l.readFile(path)
	if err != nil {
		return nil, err
	}
	return l.parse(path, data)
}

// include gives e and all below it their children, with each xi:include replaced by what it selects.
func (l *loader) include(e *element, depth int) error {
	if e.visit == including {
		return e.errorf("includes itself")
	} else if err := l.spend(len(e.written), depth); err != nil {
		return e.errorf("including: %w", err)
	} else if e.visit != unseen {
		return nil
	}
	e.visit = including
	if e.Name == "include" {
		if err := l.fetch(e); err != nil {
			return e.errorf("%w", err)
		}
	}
	for _, child := range e.written {
		if err := l.include(child, depth+1); err != nil {
			return err
		} else if child.Name != "include" {
			e.children = append(e.children, child)
		} else if err := l.spend(len(child.children)+len(child.Text), depth); err != nil {
			return child.errorf("%w", err)
		} else {
			e.children, e.Text = append(e.children, child.children...), append(e.Text, child.Text...)
		}
	}
	e.visit = included
	return nil
}

// fetch gives an xi:include what it selects, in place of its own content.
func (l *loader) fetch(e *element) (err error) {
	href, _ := e.attribute("href")
	d := e.doc
	e.written, e.Text = nil, nil
	if e.keyword("xml", "parse") == "text" {
		e.Text, err = l.readText(d, href)
		return err
	} else if href != "" {
		if d, err = l.open(d, href); err != nil {
			return err
		}
	}
	pointer, _ := e.attribute("xpointer")
	e.written, err = l.selectPath(d.root, xpath(pointer), false)
	return err
}

// refer follows the attribute Reference of e and all below it, and records the files that data lies in.
func (l *loader) refer(e, top *element) error {
	if e.visit == referred {
		return nil
	}
	e.visit = referred
	target := e
	for depth := 0; ; depth++ {
		path, isReference := target.attribute("Reference")
		if !isReference {
			break
		} else if strings.EqualFold(path, "XML") {
			path = string(target.Text)
		}
		found, err := l.selectPath(top, path, true)
		if err = cmp.Or(err, l.spend(0, depth)); err != nil {
			return e.errorf("following its reference: %w", err)
		}
		target, e.target = found[0], found[0]
	}
	if name, _, ok := heavyData(e); ok {
		if path, err := e.doc.locate(name); err == nil {
			l.use(path)
		}
	}
	for _, child := range e.children {
		if err := l.refer(child, top); err != nil {
			return err
		}
	}
	return nil
}

// load returns the element Xdmf of the file with the given content.
func (l *loader) load(path string, data []byte) (*element, error) {
	l.use(path)
	l.size, l.textSize = int64(len(data)), int64(len(data))
	d, err := l.parse(path, data)
	if err != nil {
		return nil, err
	} else if err := l.include(d.root, 0); err != nil {
		return nil, err
	} else if err := l.refer(d.root, d.root); err != nil {
		return nil, err
	}
	i := slices.IndexFunc(d.root.children, func(e *element) bool { return e.Name == "Xdmf" })
	if i < 0 {
		return nil, errors.New("the outermost element is not Xdmf")
	}
	return d.root.children[i], nil
}
