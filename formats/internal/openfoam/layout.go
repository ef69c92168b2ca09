package openfoam

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// maxProcessors bounds the parts of a decomposed case.
const maxProcessors = 1 << 20

// A layout is the folders that hold a case in one way: undivided, or decomposed.
type layout struct {
	root *source.File
	// processors has one, with the folder ".", if the case is undivided.
	processors []processor
	times      []timeFolder
}

// A processor has its files in a folder. If they are collated, it has a block of each; otherwise block is −1.
type processor struct {
	folder string
	block  int
}

// A timeFolder is named by its time.
type timeFolder struct {
	name string
	time float64
}

func byTime(a, b timeFolder) int { return cmp.Compare(a.time, b.time) }

func isAbsent(err error) bool { return errors.Is(err, fs.ErrNotExist) }

// list returns the names of the folders and of the files in a folder of the earliest processor.
func (l *layout) list(folder ...string) (folders, files []string) {
	dir := filepath.Join(l.root.Path, l.processors[0].folder, filepath.Join(folder...))
	entries, _ := os.ReadDir(dir) // A folder that is absent is empty.
	for _, e := range entries {
		isDir := e.IsDir()
		if e.Type()&fs.ModeSymlink != 0 {
			info, err := os.Stat(filepath.Join(dir, e.Name()))
			isDir = err == nil && info.IsDir()
		}
		if isDir {
			folders = append(folders, e.Name())
		} else {
			files = append(files, strings.TrimSuffix(e.Name(), ".gz"))
		}
	}
	slices.Sort(files)
	return folders, slices.Compact(files)
}

func newLayout(root *source.File, processors ...processor) *layout {
	l := &layout{root: root, processors: processors}
	folders, _ := l.list()
	for _, name := range folders {
		if time, ok := text.ParseFloat([]byte(name)); ok && math.Abs(time) <= math.MaxFloat64 {
			l.times = append(l.times, timeFolder{name, time})
		}
	}
	slices.SortStableFunc(l.times, byTime)
	return l
}

func undivided(root *source.File) *layout { return newLayout(root, processor{".", -1}) }

// processorFolder matches processor3, and the collated processors8 and processors8_0-3.
var processorFolder = regexp.MustCompile(`^processor(?:(\d{1,7})|s(\d{1,7})(?:_(\d{1,7})-(\d{1,7}))?)$`)

// decomposed returns nil for a case without folders of processors.
func decomposed(root *source.File) (*layout, error) {
	folders, _ := undivided(root).list()
	byRank, count := map[int]processor{}, 0
	for _, name := range folders {
		match := processorFolder.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		number := func(i int) int {
			n, _ := strconv.Atoi(match[i])
			return n
		}
		first, last := number(1), number(1)
		if match[3] != "" {
			first, last = number(3), number(4)
		} else if match[2] != "" {
			last = number(2) - 1
		}
		count = max(count, last+1, number(2))
		if err := limits.AtMost("processors", count, maxProcessors); err != nil {
			return nil, err
		}
		for rank := first; rank <= last; rank++ {
			if other, taken := byRank[rank]; taken {
				return nil, source.Unsupportedf("the case is decomposed twice, in %s and %s", other.folder, name)
			}
			byRank[rank] = processor{name, rank - first}
			if match[1] != "" {
				byRank[rank] = processor{name, -1}
			}
		}
	}
	if count == 0 {
		return nil, nil
	}
	processors := make([]processor, count)
	for rank := range processors {
		if processors[rank] = byRank[rank]; processors[rank].folder == "" {
			return nil, fmt.Errorf("the folder of processor %d is missing", rank)
		}
	}
	return newLayout(root, processors...), nil
}

// has reports whether there is a folder for a time.
func (l *layout) has(t timeFolder) bool {
	_, found := slices.BinarySearchFunc(l.times, t, byTime)
	return found
}

// hasMesh reports whether a region has a mesh to start from. The default region has the name "".
func (l *layout) hasMesh(region string) bool {
	_, files := l.list("constant", region, "polyMesh")
	if !slices.Contains(files, "faces") && len(l.times) > 0 {
		_, files = l.list(l.times[0].name, region, "polyMesh")
	}
	return slices.Contains(files, "faces")
}

// regions lists those that have a name and a mesh.
func (l *layout) regions() []string {
	folders, _ := l.list("constant")
	return slices.DeleteFunc(folders, func(name string) bool { return !l.hasMesh(name) })
}

// meshTimes lists, for each file of a region's mesh, the times at which it is written anew.
func (l *layout) meshTimes(region string) map[string][]timeFolder {
	times := map[string][]timeFolder{}
	for _, t := range l.times {
		_, files := l.list(t.name, region, "polyMesh")
		for _, file := range files {
			times[file] = append(times[file], t)
		}
	}
	return times
}

// constant comes before every time.
var constant = timeFolder{"constant", math.Inf(-1)}

// instance returns the latest folder up to the reader's time that has a file of the mesh.
func (r *reader) instance(file string) timeFolder {
	times := r.meshTimes[file]
	i, found := slices.BinarySearchFunc(times, r.time, byTime)
	if found {
		return times[i]
	} else if i > 0 {
		return times[i-1]
	}
	return constant
}

// meshFile returns the name of a file of the mesh, and whether it is as recent as the faces.
func (r *reader) meshFile(file string) (name string, isCurrent bool) {
	folder := r.instance(file)
	return path.Join(folder.name, r.name, "polyMesh", file), folder.time >= r.instance("faces").time
}

// parse lends a parser to body, for a processor's share of the file with a name.
func (r *reader) parse(rank int, name string, body func(*parser)) error {
	own := r.processors[rank]
	return r.parseFile(path.Join(own.folder, name), own.block, body)
}

func (r *reader) parseFile(name string, block int, body func(*parser)) error {
	if _, err := r.root.SidePath(name); isAbsent(err) {
		if _, err := r.root.SidePath(name + ".gz"); !isAbsent(err) {
			name += ".gz"
		}
	}
	file, err := r.root.ViewSide(r.ctx, name, func(data []byte) error {
		p := newParser(r.ctx, data)
		if block >= 0 && p.class == "decomposedBlockData" {
			p = p.block(block)
		}
		p.include = func(other string, parse func(*parser)) error {
			return r.parseFile(r.included(name, other), -1, parse)
		}
		if p.Err() == nil {
			body(p)
		}
		return cmp.Or(p.refusal, p.Err())
	})
	if err == nil {
		r.sources = append(r.sources, file)
	}
	return err
}

// included returns the name in the case of a file that another includes.
func (r *reader) included(by, name string) string {
	for _, tag := range [][2]string{
		{"<case>", "."}, {"$FOAM_CASE", "."}, {"${FOAM_CASE}", "."}, {"<constant>", "constant"}, {"<system>", "system"},
	} {
		if rest, found := strings.CutPrefix(name, tag[0]); found {
			return tag[1] + rest
		}
	}
	if path.IsAbs(name) {
		return name
	}
	return path.Join(path.Dir(by), name)
}

// block returns a parser of block i of a collated file. Only the earliest need have a header.
func (p *parser) block(i int) *parser {
	p.Binary = true
	var leading, own *parser
	for k := 0; k <= i && p.Err() == nil; k++ {
		n := p.count(1)
		var data []byte
		if n > 0 || p.peek() == '(' {
			p.expect('(')
			data = p.Take(n)
			p.expect(')')
		}
		if k == 0 || k == i {
			own = newParser(p.ctx, data)
			leading = cmp.Or(leading, own)
		}
	}
	if p.Err() != nil {
		return p
	}
	if own.class == "" {
		own.header = leading.header
	}
	return own
}
