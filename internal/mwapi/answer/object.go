// Package answer holds an answer of api.php, and writes it in JSON of either version or in XML.
package answer

import (
	"encoding/json"
	"maps"
	"time"
)

// Object is a part of an answer, in the shape of format version 2.
type Object map[string]any

// Add copies more into the object, and returns that.
func (o Object) Add(more Object) Object {
	maps.Copy(o, more)
	return o
}

// Flag sets a key that both format versions leave out when it is false.
func (o Object) Flag(key string, value bool) {
	if value {
		o[key] = true
	}
}

// Child returns the object under a key, making it if need be.
func (o Object) Child(key string) Object {
	if o[key] == nil {
		o[key] = Object{}
	}
	return o[key].(Object)
}

// Append adds to the list under a key, making it if need be.
func (o Object) Append(key string, entry Object) {
	list, _ := o[key].([]Object)
	o[key] = append(list, entry)
}

// Keyed is a list whose entries have keys. JSON has it as an object in this order, and XML as a list.
type Keyed []KeyedEntry

// KeyedEntry is one entry of a Keyed.
type KeyedEntry struct {
	Key   string
	Value any
}

// With returns the list with one more entry.
func (k Keyed) With(key string, value any) Keyed {
	return append(k, KeyedEntry{Key: key, Value: value})
}

// MarshalJSON keeps the order, which a map would lose.
func (k Keyed) MarshalJSON() ([]byte, error) {
	written := []byte("{")
	for i, entry := range k {
		if i > 0 {
			written = append(written, ',')
		}
		written = append(written, JSON(entry.Key)...)
		written = append(written, ':')
		written = append(written, JSON(entry.Value)...)
	}
	return append(written, '}'), nil
}

// JSON cannot fail: an answer holds only strings, integers, booleans and collections of them.
func JSON(value any) []byte {
	body, _ := json.Marshal(value)
	return body
}

// flagsByPresence rewrites booleans as format version 1 has them: an empty string, or no key.
func flagsByPresence(value any) {
	switch value := value.(type) {
	case Object:
		for key, child := range value {
			isSet, isFlag := child.(bool)
			switch {
			case !isFlag:
				flagsByPresence(child)
			case isSet:
				value[key] = ""
			default:
				delete(value, key)
			}
		}
	case []Object:
		for _, item := range value {
			flagsByPresence(item)
		}
	case Keyed:
		for _, entry := range value {
			flagsByPresence(entry.Value)
		}
	}
}

// Timestamp has whole seconds, since clients' parsers reject a fraction.
func Timestamp(at time.Time) string { return at.UTC().Format(time.RFC3339) }
