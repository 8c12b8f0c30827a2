package diff

import (
	"hash/maphash"
	"math/bits"
)

// symbol stands for a line or a token; equal ones share a symbol.
type symbol = int32

// alphabet numbers strings from 0 in order of appearance. It does the job of a map in a fraction
// of the time, because it grows without hashing any string again.
type alphabet struct {
	strings []string
	slots   []slot // open addressing; a power of two, at most half full
}

type slot struct {
	hash  uint32
	count int32 // of strings once this one was added; 0 if the slot is free
}

var hashSeed = maphash.MakeSeed()

func newAlphabet(expected int) *alphabet {
	expected = min(expected, 1<<12) + 4
	return &alphabet{make([]string, 0, expected), make([]slot, 2<<bits.Len(uint(expected)))}
}

func (a *alphabet) size() int { return len(a.strings) }

func (a *alphabet) symbol(s string) symbol {
	hash, mask := uint32(maphash.String(hashSeed, s)), uint32(len(a.slots)-1)
	i := hash & mask
	for ; a.slots[i].count != 0; i = (i + 1) & mask {
		if id := a.slots[i].count - 1; a.slots[i].hash == hash && a.strings[id] == s {
			return id
		}
	}
	a.strings = append(a.strings, s)
	a.slots[i] = slot{hash, int32(a.size())}
	if 2*a.size() > len(a.slots) {
		a.grow()
	}
	return symbol(a.size() - 1)
}

// find returns the symbol of a string, if it has one.
func (a *alphabet) find(s string) (symbol, bool) {
	hash, mask := uint32(maphash.String(hashSeed, s)), uint32(len(a.slots)-1)
	for i := hash & mask; a.slots[i].count != 0; i = (i + 1) & mask {
		if id := a.slots[i].count - 1; a.slots[i].hash == hash && a.strings[id] == s {
			return id, true
		}
	}
	return 0, false
}

func (a *alphabet) grow() {
	old := a.slots
	a.slots = make([]slot, 4*len(old))
	a.strings = append(make([]string, 0, len(a.slots)/2+1), a.strings...)
	mask := uint32(len(a.slots) - 1)
	for _, s := range old {
		if s.count == 0 {
			continue
		}
		i := s.hash & mask
		for a.slots[i].count != 0 {
			i = (i + 1) & mask
		}
		a.slots[i] = s
	}
}
