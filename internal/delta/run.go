package delta

// A run is a keyframe and the deltas against it.
type run struct {
	keyframe                   string
	keyframeBytes, uses, spent int
}

// patience is how many times its keyframe's bytes a run spends before an outlier may end it.
const patience = 3

// endsAt says whether a text whose delta takes size bytes should start a new run instead.
//
// Deltas grow as a page drifts from its keyframe. The bytes per text are fewest if a run ends when
// the next delta would raise its average, which under steady drift is also when the deltas have
// cost as much as the keyframe. Asking for both keeps one large edit from ending it early.
func (r run) endsAt(text string, size int) bool {
	raisesAverage := size*(r.uses+1) > r.keyframeBytes+r.spent
	spent := r.spent + size
	shrank := len(text) < len(r.keyframe)/2
	rewritten := size > r.keyframeBytes/2
	switch {
	case r.uses == 0:
		return rewritten && !shrank // the history may be unknown, so this delta must tell
	case shrank || rewritten:
		// Most are vandalism, and the page will return to what the keyframe holds.
		return spent > patience*r.keyframeBytes && (raisesAverage || size*r.uses > r.spent/2 && shrank)
	}
	return raisesAverage && spent > r.keyframeBytes
}
