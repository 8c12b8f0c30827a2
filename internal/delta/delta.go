// Package delta stores the versions of a text small.
//
// A keyframe is a plain zstd frame. A delta is a zstd frame whose raw dictionary is a keyframe's
// text, so any text is at most one hop away, and `zstd -d --patch-from` reads it too.
// All but Chain is safe for concurrent use.
package delta

// Compress returns a text as a keyframe.
func Compress(text string) []byte {
	return encode(text, "")
}

// Against returns a text as a delta. The keyframe took keyframeBytes, and has been the base of
// `uses` deltas that took `spent` bytes in all; both are 0 if unknown. If a new keyframe would
// serve better, ok is false and the caller should Compress the text.
func Against(text, keyframe string, keyframeBytes, uses, spent int) (data []byte, ok bool) {
	return run{keyframe: keyframe, keyframeBytes: keyframeBytes, uses: uses, spent: spent, counted: uses > 0}.delta(text)
}

// Chain compresses a page's texts in order. Its zero value is ready, and it needs no closing.
type Chain struct {
	run run
}

// Add returns the next text as a keyframe, or as a delta against the last text that became one.
func (c *Chain) Add(text string) (data []byte, isKeyframe bool) {
	data, ok := c.run.delta(text)
	if ok {
		c.run.uses++
		c.run.spent += len(data)
		return data, false
	}
	data = Compress(text)
	c.run = run{keyframe: text, keyframeBytes: len(data), counted: true}
	return data, true
}
