package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestHelpListsEveryCommandAndFlagOnce(t *testing.T) {
	root := newRoot()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	count := func(pattern, text string) int {
		return len(regexp.MustCompile("(?m)"+pattern).FindAllString(text, -1))
	}
	for _, cmd := range append(root.Commands(), root) {
		if n := count("^  "+cmd.Name()+" ", commandsByTask(root)); n != 1 && cmd != root {
			t.Errorf("commandTasks has %s %d times", cmd.Name(), n)
		}
		cmd.InitDefaultHelpFlag()
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if n := count(`^  (-\w,|   ) --`+f.Name+" ", flagsByTask(cmd)); n != 1 && !f.Hidden {
				t.Errorf("flagTasks has --%s of %s %d times", f.Name, cmd.Name(), n)
			}
		})
	}
}

func TestHelpKeepsBundlesForLast(t *testing.T) {
	root := newRoot()
	before, _, found := strings.Cut(root.Long+root.Example+flagsByTask(root), "Bundles with connection:")
	if word := regexp.MustCompile(`bundle|connection|cochain|gauge`).FindString(before); !found || word != "" {
		t.Errorf("the help of a conversion speaks of %q before the section on bundles", word)
	}
}
