package model

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestNamespacesKeepTheStandardOnes(t *testing.T) {
	want := append(StandardNamespaces(), Namespace{ID: 100, Name: "Wörter buch", CaseSensitive: true})
	want[2], want[6] = germanNamespaces[1], germanNamespaces[2]
	n := NewNamespaces(germanNamespaces)
	if diff := cmp.Diff(want, n.All()); diff != "" {
		t.Error(diff)
	}
	if got := n.Format(Title{102, "X"}); got != "Namespace 102:X" {
		t.Errorf("a title in an unknown namespace is %q", got)
	}
}

func TestNamespacesSettleRivalNames(t *testing.T) {
	n := NewNamespaces([]Namespace{
		{ID: 4, Name: "Stet", Aliases: []string{"Portal", "User"}},
		{ID: 100, Name: "Portal"},
		{ID: 102, Name: "Help"},
		{ID: 104, Name: "portal", Aliases: []string{"P", "Image"}},
	})
	for raw, want := range map[string]int{
		"Project:X": 4, "Portal:X": 100, "User:X": 2, "Help:X": 102, "Namespace 12:X": 12, "P:X": 104, "Image:X": 104,
	} {
		if got, err := n.Parse(raw); err != nil || got.Namespace != want {
			t.Errorf("Parse(%q) = %+v, %v; want namespace %d", raw, got, err, want)
		}
		checkTitleRoundTrip(t, n, raw)
	}
}

func TestNamespacesShareNoMemory(t *testing.T) {
	list := StandardNamespaces()
	n := NewNamespaces(list)
	list[NamespaceFile].Aliases[0] = "Changed"
	n.All()[NamespaceFile].Aliases[0] = "Changed"
	if got := n.Get(NamespaceFile).Aliases[0]; got != "Image" {
		t.Errorf("the alias became %q", got)
	}
}
