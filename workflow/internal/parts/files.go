package parts

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var verb = regexp.MustCompile(`%(0\d)?d`)

// list returns the files that the pattern names. Their numbers must run without a gap from 0 or 1.
func list(pattern string) ([]string, error) {
	dir, base := filepath.Split(pattern)
	at := verb.FindAllStringIndex(base, -1)
	if len(at) != 1 {
		return nil, fmt.Errorf("the pattern %q needs one %%d in the file's name, for the number of the part", pattern)
	}
	before, format, after := base[:at[0][0]], base[at[0][0]:at[0][1]], base[at[0][1]:]
	name := func(n int) string { return before + fmt.Sprintf(format, n) + after }
	entries, err := os.ReadDir(filepath.Clean(dir))
	if err != nil {
		return nil, err
	}
	var numbers []int
	for _, e := range entries {
		n, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(e.Name(), before), after))
		if err == nil && n >= 0 && name(n) == e.Name() {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	if numbers == nil {
		return nil, fmt.Errorf("%s: no file has such a name", pattern)
	}
	files := make([]string, len(numbers))
	for i, n := range numbers {
		want := min(numbers[0], 1) + i
		files[i] = dir + name(want)
		if n != want {
			return nil, fmt.Errorf("%s: this part is missing", files[i])
		}
	}
	return files, nil
}

// member matches the name of a file of decomposed Exodus: the stem, the number of files, and its own from 0.
var member = regexp.MustCompile(`^(.+)\.([1-9]\d{0,6})\.(\d+)$`)

// decomposed returns the files of a decomposed Exodus mesh, or nil if path names
// none. It may be one of them, such as out.e.4.0, or that less its last number or both.
func decomposed(path string) ([]string, error) {
	dir, base := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // The path will be opened, and then tell its error.
	var found []string
	own := member.FindStringSubmatch(base)
	for _, e := range entries {
		match := member.FindStringSubmatch(e.Name())
		if match == nil {
			continue
		}
		stem, set := match[1], match[1]+"."+match[2]
		if base == stem || base == set || own != nil && own[1] == stem && own[2] == match[2] {
			found = append(found, set)
		}
	}
	found = slices.Compact(found)
	if found == nil {
		return nil, nil
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("%s is decomposed in more than one way; name one of %s", path, strings.Join(found, ", "))
	}
	digits := filepath.Ext(found[0])[1:]
	count, _ := strconv.Atoi(digits)
	var files []string
	for i := range count {
		files = append(files, fmt.Sprintf("%s%s.%0*d", dir, found[0], len(digits), i))
		if _, err := os.Stat(files[i]); err != nil {
			return nil, fmt.Errorf("%s: this part is missing", files[i])
		}
	}
	return files, nil
}

// fingerprint names a run by its key and the sizes and times of its inputs, which every process sees alike.
func fingerprint(key string, inputs []string) (string, error) {
	hash := sha256.New()
	fmt.Fprintln(hash, key)
	for _, path := range inputs {
		info, err := os.Stat(path)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(hash, info.Size(), info.ModTime().UnixNano())
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6]), nil
}

var pieceName = regexp.MustCompile(`^[0-9a-f]{12}(_\d+)+\.p?vtu$`)

// removeStale deletes the pieces of other runs. Another process may be doing the same.
func removeStale(dir, run string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if pieceName.MatchString(e.Name()) && !strings.HasPrefix(e.Name(), run) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
