package deck

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Names hands out distinct names that a format allows. One is needed for each kind of thing that has names of its own.
type Names struct {
	// Longest is the most bytes of a name, or 0 for any number.
	Longest int
	// Legal accepts the characters of a name, which must include '_' and the digits. If nil, it is [Word].
	Legal func(rune) bool
	// FoldCase tells that the format ignores case, and LetterFirst that a name must begin with a letter.
	FoldCase, LetterFirst bool

	// taken counts the uses of a name, and reserved tells which spelling a name is kept for.
	taken    map[string]int
	reserved map[string]string
}

// Word accepts the ASCII letters, the digits and '_'.
func Word(r rune) bool { return isLetter(r) || '0' <= r && r <= '9' || r == '_' }

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

// Reserve keeps a name, if it is legal, from being given to an earlier one that has to change.
func (n *Names) Reserve(name string) {
	if n.reserved == nil {
		n.reserved = map[string]string{}
	}
	if n.legal(name) == name && n.reserved[n.key(name)] == "" {
		n.reserved[n.key(name)] = name
	}
}

// Fit returns name if it is legal and free. Otherwise letters lose their accents, other characters become '_',
// the name is cut, and it gets a number.
func (n *Names) Fit(name string) string {
	if n.taken == nil {
		n.taken = map[string]int{}
	}
	base := n.legal(name)
	fit := base
	for !n.free(fit, name) {
		n.taken[n.key(base)] = max(n.taken[n.key(base)], 1) + 1
		suffix := "_" + strconv.Itoa(n.taken[n.key(base)])
		fit = n.cut(base, len(suffix)) + suffix
	}
	n.taken[n.key(fit)] = max(n.taken[n.key(fit)], 1)
	return fit
}

func (n *Names) free(fit, name string) bool {
	if owner := n.reserved[n.key(fit)]; owner != "" {
		if owner == name {
			n.reserved[n.key(fit)] = ""
		}
		return owner == name
	}
	return n.taken[n.key(fit)] == 0
}

func (n *Names) key(name string) string {
	if n.FoldCase {
		return strings.ToUpper(name)
	}
	return name
}

func (n *Names) legal(name string) string {
	legal := n.Legal
	if legal == nil {
		legal = Word
	}
	name = strings.Map(func(r rune) rune {
		if legal(r) {
			return r
		}
		bare := []rune(norm.NFD.String(string(r)))[0]
		if unicode.IsLetter(bare) && legal(bare) {
			return bare
		}
		return '_'
	}, strings.ToValidUTF8(name, "_"))
	if name == "" || n.LetterFirst && !isLetter(rune(name[0])) {
		name = "G" + name
	}
	return n.cut(name, 0)
}

// cut shortens a name until there is room for more bytes after it.
func (n *Names) cut(name string, more int) string {
	if n.Longest == 0 || len(name)+more <= n.Longest {
		return name
	}
	return strings.ToValidUTF8(name[:max(n.Longest-more, 0)], "")
}
