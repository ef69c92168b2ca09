package stage

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// temporary returns a new name beside a target. It holds the start of the target's, for [RemoveLeftovers].
func temporary(target string) string {
	const longest = 100
	base := filepath.Base(target)
	base = strings.ToValidUTF8(base[:min(len(base), longest)], "")
	return filepath.Join(filepath.Dir(target), ".dvb-"+rand.Text()[:12]+"-"+base+".tmp")
}

var temporaryName = regexp.MustCompile(`^\.dvb-[A-Z2-7]{12}-?(.*)\.tmp$`)

// RemoveLeftovers deletes the temporary files that killed processes left in a folder. It asks isIdle, of the name
// that each was to get, whether no living process can be writing that.
func RemoveLeftovers(dir string, isIdle func(name string) bool) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if match := temporaryName.FindStringSubmatch(e.Name()); match != nil && isIdle(match[1]) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}

// Remove has a side file of an earlier output deleted once the set is in place. It reports
// whether that will be so: the file must exist, and be one that the set could replace.
func (s *Set) Remove(path string) bool {
	if _, err := os.Lstat(path); s.stream != nil || err != nil || s.inputs.check(path) != nil {
		return false
	}
	s.obsolete = append(s.obsolete, path)
	return true
}
