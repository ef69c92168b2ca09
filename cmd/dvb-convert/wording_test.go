package main

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// libraryStrings calls visit with each string literal of the library, outside its tests.
func libraryStrings(t *testing.T, visit func(path, literal string)) {
	root := testenv.Root(t)
	for _, layer := range strings.Fields("internal formats smoothconn discretize operators exporters workflow") {
		err := filepath.WalkDir(filepath.Join(root, layer), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			source := testenv.Must(os.ReadFile(path))
			var s scanner.Scanner
			s.Init(token.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
			for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
				if kind == token.STRING {
					visit(path, literal)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheLibraryNamesOptionsAndNotFlags(t *testing.T) {
	root, flags := newRoot(), map[string]bool{}
	for _, cmd := range append(root.Commands(), root) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) { flags["--"+f.Name] = true })
	}
	dashed, seen := regexp.MustCompile(`--[a-z][a-z-]*`), 0
	libraryStrings(t, func(path, literal string) {
		for _, word := range dashed.FindAllString(literal, -1) {
			if flags[word] {
				t.Errorf("%s names the flag %s", path, word)
			}
		}
		for _, option := range optionName.FindAllString(literal, -1) {
			seen++
			if !flags[withFlags(option)] {
				t.Errorf("%s names %s, but there is no flag %s", path, option, withFlags(option))
			}
		}
	})
	if seen == 0 {
		t.Error("no message names an option")
	}
}
