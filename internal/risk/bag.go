package risk

import "math/bits"

// bag counts hashes. It is several times as fast as a map, which would hash them again.
type bag struct {
	slots []slot
	used  int
}

// slot is free while its key is 0.
type slot struct {
	key   uint32
	count int32
}

// newBag has room for this many different hashes before it must grow.
func newBag(room int) *bag { return &bag{slots: make([]slot, 2<<bits.Len(uint(room)))} }

// add puts a hash in, and reports whether the bag had none like it.
func (b *bag) add(hash uint64) bool {
	if 2*b.used >= len(b.slots) {
		b.grow()
	}
	key := shorten(hash)
	s := b.find(key)
	if s.key == 0 {
		s.key = key
		b.used++
	}
	s.count++
	return s.count == 1
}

// take removes a hash once, and reports whether it was there.
func (b *bag) take(hash uint64) bool {
	s := b.find(shorten(hash))
	if s.count == 0 {
		return false
	}
	s.count--
	return true
}

// find returns the slot that has a key, or the free one where it belongs.
func (b *bag) find(key uint32) *slot {
	mask := uint32(len(b.slots) - 1)
	i := key >> bits.LeadingZeros32(mask)
	for b.slots[i].key != key && b.slots[i].key != 0 {
		i = (i + 1) & mask
	}
	return &b.slots[i]
}

func (b *bag) grow() {
	old := b.slots
	b.slots = make([]slot, 4*len(old))
	for _, s := range old {
		if s.key != 0 {
			*b.find(s.key) = s
		}
	}
}

// shorten spreads a hash over 32 bits, and never gives 0.
func shorten(hash uint64) uint32 {
	const goldenRatio = 0x9e3779b97f4a7c15
	return uint32(hash*goldenRatio>>32) | 1
}
