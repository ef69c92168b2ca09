package stage

// Paths gathers the names of files, each once. The zero value is empty.
type Paths struct {
	List []string

	seen map[string]bool
	// longest is the longest list that was added. Every step of a series lists the files of all steps.
	longest []string
}

// Add adds the paths that are new, and returns them. The list must not change afterwards.
func (p *Paths) Add(paths ...string) (added []string) {
	known := 0
	if len(paths) > 0 && len(p.longest) > 0 && &paths[0] == &p.longest[0] {
		known = min(len(paths), len(p.longest))
	}
	for known < min(len(paths), len(p.longest)) && paths[known] == p.longest[known] {
		known++
	}
	if p.seen == nil {
		p.seen = map[string]bool{}
	}
	before := len(p.List)
	for _, path := range paths[known:] {
		if !p.seen[path] {
			p.seen[path], p.List = true, append(p.List, path)
		}
	}
	if len(paths) >= len(p.longest) {
		p.longest = paths
	}
	return p.List[before:]
}
