package delta

// A run is a keyframe and the deltas against it.
type run struct {
	keyframe                   string
	keyframeBytes, uses, spent int
	counted                    bool // uses and spent are sure
}

const (
	// patience is how many times its keyframe's bytes a run spends before an outlier may end it.
	patience = 4
	// smallDelta is the bytes that an edit of a sentence or two takes.
	smallDelta = 128
)

// delta compresses a text against the keyframe, unless the text should start a new run.
func (r run) delta(text string) (data []byte, ok bool) {
	if r.keyframe == "" {
		return nil, false
	}
	data = encode(text, r.keyframe)
	if r.endsAt(text, len(data)) {
		return nil, false
	}
	return data, true
}

// endsAt says whether a text whose delta takes size bytes should start a new run instead.
//
// Deltas grow as a page drifts from its keyframe. The bytes per text are fewest if a run ends when
// the next delta would raise its average, which under steady drift is also when the deltas have
// cost as much as the keyframe. Asking for both keeps one large edit from ending it early.
//
// An outlier is mostly vandalism, after which the page returns to what the keyframe holds. So it
// ends a run only when outliers have become the rule.
func (r run) endsAt(text string, size int) bool {
	outlier := len(text) < len(r.keyframe)/2 || size > r.keyframeBytes/2
	spent := r.spent + size
	switch {
	case !r.counted:
		return r.endsAtOnce(size, outlier)
	case outlier:
		return spent > patience*r.keyframeBytes && 2*size*r.uses >= r.spent
	case spent > 2*r.keyframeBytes && size > smallDelta:
		return true // outliers have raised the average, and the next would become the keyframe
	}
	return spent > r.keyframeBytes && size*(r.uses+1) > r.keyframeBytes+r.spent
}

// endsAtOnce judges by one delta alone.
func (r run) endsAtOnce(size int, outlier bool) bool {
	if size <= r.keyframeBytes/8+smallDelta {
		return false
	}
	// With no count of the outliers, one in as many as patience would have allowed ends the run.
	// The size's remainder draws the lot, so that equal inputs give equal results.
	return !outlier || size%(patience*r.keyframeBytes/size+1) == 0
}
