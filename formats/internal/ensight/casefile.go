package ensight

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A caseFile names the files of a geometry and its variables, and the times at which they hold.
type caseFile struct {
	model fileName
	// connectivityStep is the step of the geometry that has the elements, if only coordinates change, or else −1.
	connectivityStep int
	variables        []variable
	timeSets         map[int]*timeSet
	fileSets         map[int]*fileSet
	// skipped names what is not read.
	skipped []string
}

// A fileName may have asterisks for a number, which its time set or its file set gives. A set that is 0 is none.
type fileName struct {
	pattern          string
	timeSet, fileSet int
}

// A variable has no values in its Field, unless it is a constant, which has one for each step of its time set.
type variable struct {
	mesh.Field
	// place is node, element or case.
	place string
	file  fileName
}

type timeSet struct {
	steps, start, increment int
	times, numbers          []float64
}

// A fileSet has files that each hold several steps.
type fileSet struct{ numbers, steps []int }

// types has a field of each type of variable. EnSight's symmetric tensor has 13 before 23.
var types = map[string]mesh.Field{
	"scalar":      {Components: 1},
	"vector":      {Components: 3, Kind: mesh.Vector},
	"tensor symm": {Components: 6, Kind: mesh.Symmetric, Labels: []string{"xx", "yy", "zz", "xy", "xz", "yz"}},
	"tensor asym": {Components: 9, Kind: mesh.Matrix},
}

// A line is a key with the words after its colon, and those of the lines that continue it.
type line struct {
	number int
	key    string
	words  []string
}

var (
	wordPattern = regexp.MustCompile(`"[^"]*"|\S+`)
	heading     = regexp.MustCompile(`^[A-Z_]{4,}\b`)
)

func splitLines(content string) (lines []line) {
	number := 0
	for row := range strings.Lines(content) {
		number++
		row = strings.TrimSpace(row)
		if before, _, found := strings.Cut(" "+row, " #"); found {
			row = before
		}
		key, rest, hasKey := strings.Cut(row, ":")
		switch {
		case hasKey:
			lines = append(lines, line{number, strings.ToLower(strings.Join(strings.Fields(key), " ")), nil})
		case heading.MatchString(row) || lines == nil:
			continue
		default:
			rest = row
		}
		for _, word := range wordPattern.FindAllString(rest, -1) {
			lines[len(lines)-1].words = append(lines[len(lines)-1].words, strings.Trim(word, `"`))
		}
	}
	return lines
}

// A caseParser reads the lines of a case file in order.
type caseParser struct {
	*caseFile
	times *timeSet
	files *fileSet
	// wordsOf returns those of a side file.
	wordsOf func(name string) ([]string, error)
}

func parseCase(content string, wordsOf func(name string) ([]string, error)) (*caseFile, error) {
	c := &caseFile{connectivityStep: -1, timeSets: map[int]*timeSet{}, fileSets: map[int]*fileSet{}}
	p := caseParser{c, new(timeSet), new(fileSet), wordsOf}
	for _, l := range splitLines(content) {
		err := errors.New("nothing follows the colon")
		if len(l.words) > 0 {
			err = p.parse(l.key, l.words)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %s: %w", l.number, l.key, err)
		}
	}
	return c, c.check()
}

func (p *caseParser) parse(key string, words []string) (err error) {
	switch key {
	case "type":
		if kind := strings.ToLower(strings.Join(words, " ")); kind != "ensight gold" {
			return source.Unsupportedf("%q is not read; export the results as EnSight Gold, with one case file", kind)
		}
	case "model":
		if i := slices.Index(words, "change_coords_only"); i > 0 {
			p.connectivityStep, _ = strconv.Atoi(words[len(words)-1])
			words = words[:i]
		}
		p.model, words = leadingSets(words, 1)
		p.model.pattern = strings.Join(words, " ")
	case "time values file", "filename numbers file":
		if words, err = p.wordsOf(strings.Join(words, " ")); err != nil {
			return err
		}
		return p.parse(strings.TrimSuffix(key, " file"), words)
	case "time values":
		p.times.times, err = numbers(words)
	case "filename numbers":
		p.times.numbers, err = numbers(words)
	case "time set", "file set", "number of steps", "filename start number", "filename increment", "filename index":
		n, ok := text.ParseInt([]byte(words[0]))
		if !ok || n != int64(int32(n)) {
			return fmt.Errorf("%q is not an integer of 32 bits", words[0])
		}
		p.setInteger(key, int(n))
	case "maximum time steps":
	default:
		return p.parseVariable(key, words)
	}
	return err
}

func (p *caseParser) setInteger(key string, n int) {
	switch key {
	case "time set":
		p.times, p.files = &timeSet{increment: 1}, nil
		p.timeSets[n] = p.times
	case "file set":
		p.files = new(fileSet)
		p.fileSets[n] = p.files
	case "filename start number":
		p.times.start = n
	case "filename increment":
		p.times.increment = n
	case "filename index":
		if p.files != nil {
			p.files.numbers = append(p.files.numbers, n)
		}
	case "number of steps":
		if p.files != nil {
			p.files.steps = append(p.files.steps, n)
		} else {
			p.times.steps = n
		}
	}
}

func numbers(words []string) ([]float64, error) {
	values := make([]float64, len(words))
	for i, word := range words {
		x, ok := text.ParseFloat([]byte(word))
		if !ok || !(math.Abs(x) <= math.MaxFloat64) {
			return nil, fmt.Errorf("%q is not a finite number", word)
		}
		values[i] = x
	}
	return values, nil
}

// leadingSets takes a time set and a file set from the start of words, as far as it can while so many remain.
func leadingSets(words []string, remain int) (f fileName, rest []string) {
	for _, set := range []*int{&f.timeSet, &f.fileSet} {
		if len(words) <= remain {
			break
		}
		n, err := strconv.Atoi(words[0])
		if err != nil {
			break
		}
		*set, words = n, words[1:]
	}
	return f, words
}

func (p *caseParser) parseVariable(key string, words []string) error {
	kind, place, _ := strings.Cut(key, " per ")
	kind, isComplex := strings.CutPrefix(kind, "complex ")
	if kind == "constant" && (place == "case" || place == "case file") {
		return p.parseConstant(words, place == "case file")
	}
	field, known := types[kind]
	if !known || place != "node" && place != "element" {
		p.skipped = append(p.skipped, key+": "+strings.Join(words, " "))
		return nil
	}
	suffixes, trailing := []string{""}, 1
	if isComplex { // Two files and a frequency follow the name.
		suffixes, trailing = []string{"_re", "_im"}, 3
	}
	file, words := leadingSets(words, 1+trailing)
	if len(words) <= trailing {
		return errors.New("a name and its files must follow")
	}
	for i, suffix := range suffixes {
		field.Name = strings.Join(words[:len(words)-trailing], " ") + suffix
		file.pattern = words[len(words)-trailing+i]
		p.variables = append(p.variables, variable{field, place, file})
	}
	return nil
}

func (p *caseParser) parseConstant(words []string, inFile bool) (err error) {
	file, words := leadingSets(words, 2)
	v := variable{mesh.Field{Name: words[0], Components: 1}, "case", file}
	if words = words[1:]; inFile {
		if words, err = p.wordsOf(strings.Join(words, " ")); err != nil {
			return err
		}
	}
	if v.Values, err = numbers(words); err == nil && len(v.Values) == 0 {
		return errors.New("a name and its values must follow")
	}
	p.variables = append(p.variables, v)
	return err
}

// fileNames lists that of the geometry, and those of the variables.
func (c *caseFile) fileNames() []*fileName {
	names := []*fileName{&c.model}
	for i := range c.variables {
		names = append(names, &c.variables[i].file)
	}
	return names
}

// check also gives the only time set to the names that have asterisks and name none.
func (c *caseFile) check() error {
	if c.model.pattern == "" {
		return errors.New("there is no line model:, which names the geometry")
	}
	for _, f := range c.fileNames() {
		hasNumber := strings.Contains(f.pattern, "*")
		for n := range c.timeSets {
			if hasNumber && f.timeSet == 0 && len(c.timeSets) == 1 {
				f.timeSet = n
			}
		}
		set := c.timeSets[f.timeSet]
		switch {
		case set == nil && (hasNumber || f.timeSet != 0 && len(c.timeSets) > 0):
			return fmt.Errorf("%s needs the time set %d, which is not defined", f.pattern, f.timeSet)
		case f.fileSet != 0 && c.fileSets[f.fileSet] == nil:
			return fmt.Errorf("%s needs the file set %d, which is not defined", f.pattern, f.fileSet)
		case set == nil:
		case set.steps != len(set.times) || set.steps == 0 || set.numbers != nil && len(set.numbers) != set.steps:
			return fmt.Errorf("time set %d has %d steps, but %d times and %d numbers of files",
				f.timeSet, set.steps, len(set.times), len(set.numbers))
		case !slices.IsSorted(set.times):
			return fmt.Errorf("the times of time set %d do not rise", f.timeSet)
		}
	}
	return limits.AtMost("variables", len(c.variables), maxVariables)
}

// maxVariables bounds those of a case.
const maxVariables = 1 << 12

// A stepID is a time, and the number of earlier steps of its time set that have it, as modes of one frequency do.
type stepID struct {
	time   float64
	repeat int
}

// steps returns those of all time sets that are used.
func (c *caseFile) steps() (steps []stepID) {
	seen := map[int]bool{}
	for _, f := range c.fileNames() {
		if set := c.timeSets[f.timeSet]; set != nil && !seen[f.timeSet] {
			for i, time := range set.times {
				earliest, _ := slices.BinarySearch(set.times, time)
				steps = append(steps, stepID{time, i - earliest})
			}
		}
		seen[f.timeSet] = true
	}
	slices.SortFunc(steps, func(a, b stepID) int { return cmp.Or(cmp.Compare(a.time, b.time), a.repeat-b.repeat) })
	return slices.Compact(steps)
}

// stepOf returns the latest step of a file's time set up to a step of the case, or else its earliest.
func (c *caseFile) stepOf(f fileName, at stepID) int {
	set := c.timeSets[f.timeSet]
	if set == nil {
		return 0
	}
	earliest, _ := slices.BinarySearch(set.times, at.time)
	after, _ := slices.BinarySearch(set.times, math.Nextafter(at.time, math.Inf(1)))
	return max(min(earliest+at.repeat, after-1), 0)
}

// A place is a file, and which of the steps in it is meant.
type place struct {
	name string
	step int
}

var asterisks = regexp.MustCompile(`\*+`)

// placeOf returns where a step of a file's time set is.
func (c *caseFile) placeOf(f fileName, step int) place {
	number, within := 0, 0
	if files := c.fileSets[f.fileSet]; files != nil {
		i := 0
		for within = step; i+1 < len(files.steps) && within >= files.steps[i]; i++ {
			within -= max(files.steps[i], 0)
		}
		if i < len(files.numbers) {
			number = files.numbers[i]
		}
	} else if set := c.timeSets[f.timeSet]; set != nil {
		number = set.start + step*set.increment
		if step < len(set.numbers) {
			number = int(set.numbers[step])
		}
	}
	digits := func(stars string) string { return fmt.Sprintf("%0*d", len(stars), number) }
	return place{asterisks.ReplaceAllStringFunc(f.pattern, digits), within}
}
