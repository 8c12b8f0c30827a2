package model

import (
	"strings"
	"testing"
	"time"
)

// expiryNow is 2028-01-31T23:00:00Z in a leap year, seen from a zone where it is already February.
var expiryNow = time.Date(2028, 2, 1, 1, 0, 0, 999, time.FixedZone("", 2*60*60))

func TestExpiryAt(t *testing.T) {
	for expiry, want := range map[Expiry]string{
		"2030-01-31":                        "2030-01-31T00:00:00Z",
		"20300131120000":                    "2030-01-31T12:00:00Z",
		"2030-01-31t12:00:00z":              "2030-01-31T12:00:00Z",
		"2030-01-31 12:00":                  "2030-01-31T12:00:00Z",
		"2030-01-31T12:00:00.1234567+02:00": "2030-01-31T10:00:00.123456Z",
		"9999-12-31T23:59:59Z":              "9999-12-31T23:59:59Z",
		"Tomorrow":                          "2028-02-01T00:00:00Z",
		" 2  WEEKS ":                        "2028-02-14T23:00:00Z",
		"36h":                               "2028-02-02T11:00:00Z",
		"1 week 2 days":                     "2028-02-09T23:00:00Z",
		"1 week, and 2 days":                "2028-02-09T23:00:00Z",
		"90 min":                            "2028-02-01T00:30:00Z",
		"1.5h":                              "2028-02-01T00:30:00Z",
		"1h30m":                             "2028-02-01T00:30:00Z",
		"010 s":                             "2028-01-31T23:00:10Z",
		"+3 days":                           "2028-02-03T23:00:00Z",
		"1 month":                           "2028-03-02T23:00:00Z", // February has no 31st.
		"1 year":                            "2029-01-31T23:00:00Z",
		"1.5 years":                         "2029-07-31T23:00:00Z",
		"146097 days":                       "2428-01-31T23:00:00Z", // More than a time.Duration holds.
	} {
		got, err := expiry.At(expiryNow)
		if err != nil || got == nil || got.Format(time.RFC3339Nano) != want || got.Location() != time.UTC {
			t.Errorf("%q: got %v, %v; want %s", expiry, got, err, want)
		}
	}
}

func TestExpiryNever(t *testing.T) {
	for _, expiry := range []*Expiry{
		nil, new(Expiry("")), new(Expiry("infinite")), new(Expiry("Infinity")), new(Expiry(" INDEFINITE ")), new(Expiry("never")),
	} {
		if got, err := expiry.At(expiryNow); got != nil || err != nil {
			t.Errorf("%q: got %v, %v; want never", Value(expiry), got, err)
		}
	}
}

func TestExpiryRefuses(t *testing.T) {
	for hint, expiries := range map[string][]Expiry{
		"cannot read": {
			" ", "soon", "3", "days", "-1 day", "2 days ago", "1,5h", "1e3s", "1.5 months", "5ms",
			"2030-02-30", "01/02/2030", "20301331120000", Expiry(strings.Repeat("1s", 500)),
		},
		"past": {"2001-01-15", "0 days", "2028-01-31T23:00:00Z"},
		"9999": {"8000 years", "18446744073709551617 s", "99999999999999999999 months", "9999-12-31T23:00:00-02:00"},
	} {
		for _, expiry := range expiries {
			_, err := expiry.At(expiryNow)
			wantBadInput(t, string(expiry), err, hint)
		}
	}
}
