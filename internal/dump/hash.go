package dump

import (
	"crypto/sha1"
	"math/big"
	"slices"
	"strings"
)

// SHA1 hashes a text as exports do: 31 digits in base 36.
func SHA1(text string) string {
	sum := sha1.Sum([]byte(text))
	digits := new(big.Int).SetBytes(sum[:]).Text(36)
	return strings.Repeat("0", 31-len(digits)) + digits
}

// RevisionSHA1 combines the slots' SHA1 fields into their revision's hash, which for one slot is
// that slot's. It returns "" if any of them is empty.
func RevisionSHA1(slots []Slot) string {
	byRole := func(a, b Slot) int { return strings.Compare(a.Role, b.Role) }
	hash := ""
	for _, slot := range slices.SortedFunc(slices.Values(slots), byRole) {
		switch {
		case slot.SHA1 == "":
			return ""
		case hash == "":
			hash = slot.SHA1
		default:
			hash = SHA1(hash + slot.SHA1)
		}
	}
	return hash
}
