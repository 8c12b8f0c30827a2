package param

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/internal/mwapi/answer"
	"github.com/stetwiki/stet/model"
)

// maxParts bounds a multipart body as net/url bounds a URL-encoded one.
const maxParts = 10_000

// Read takes the parameters from the URL and the body. Of two with one name the later counts, as in PHP.
func (q *Request) Read(w http.ResponseWriter, r *http.Request, limits config.Limits) (err error) {
	if q.inURL, err = parseQuery(r.URL.RawQuery); err != nil {
		return err
	}
	var inBody url.Values
	if r.Method == http.MethodPost {
		body, err := ReadBody(w, r, limits)
		if err != nil {
			return err
		}
		if inBody, err = parseForm(r.Header.Get("Content-Type"), body); err != nil {
			return err
		}
	}
	q.Sent = make(map[string]string, len(q.inURL)+len(inBody))
	for _, source := range []url.Values{q.inURL, inBody} {
		for name, values := range source {
			value := values[len(values)-1]
			if err := cmp.Or(model.CheckString(name), model.CheckString(value)); err != nil {
				q.Fail(answer.Refuse("badvalue", "the parameter %.60q: %v", name, err))
				continue
			}
			q.Sent[name] = value
		}
	}
	return nil
}

// ReadBody reads a request's whole body, within the limits on its size and its time.
func ReadBody(w http.ResponseWriter, r *http.Request, limits config.Limits) ([]byte, error) {
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(time.Duration(limits.RequestSeconds) * time.Second))
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, int64(limits.BodyBytes)))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, answer.Refuse("bodytoobig", "the body is over %d bytes (limits.body_bytes)", limits.BodyBytes)
	}
	if err != nil {
		return nil, answer.Refuse("badrequest", "the body did not arrive whole within %d s (limits.request_seconds)", limits.RequestSeconds)
	}
	// Left in place, the deadline would cancel the request's context.
	_ = control.SetReadDeadline(time.Time{})
	return body, nil
}

func parseQuery(encoded string) (url.Values, error) {
	// To PHP a semicolon is an ordinary character.
	values, err := url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B"))
	if err != nil {
		return nil, answer.Refuse("badrequest", "the parameters are not URL-encoded: %v", err)
	}
	return values, nil
}

func parseForm(contentType string, body []byte) (url.Values, error) {
	mediaType, options, _ := mime.ParseMediaType(contentType)
	switch {
	case len(body) == 0 || mediaType == "application/x-www-form-urlencoded":
		return parseQuery(string(body))
	case mediaType == "multipart/form-data":
		values, err := parseParts(multipart.NewReader(bytes.NewReader(body), options["boundary"]))
		if err != nil {
			return nil, answer.Refuse("badrequest", "the multipart body cannot be read: %.200v", err)
		}
		return values, nil
	}
	return nil, answer.Refuse("badrequest", "send the body as application/x-www-form-urlencoded or multipart/form-data, not as %.60q", contentType)
}

func parseParts(reader *multipart.Reader) (url.Values, error) {
	values := url.Values{}
	for range maxParts {
		part, err := reader.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF is a body that was cut short.
			return values, nil
		}
		if err != nil {
			return nil, err
		}
		value, err := io.ReadAll(part)
		if err != nil {
			return nil, err
		}
		values.Set(part.FormName(), string(value))
	}
	return nil, errors.New("it has too many parts")
}
