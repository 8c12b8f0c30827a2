package cluster

import (
	"io"
	"os"
	"strings"
)

const (
	maxLogSize  = 1 << 20
	quotedLines = 10
)

// openLog opens the server's log for appending and returns its size. A long log
// is first cut down to its end.
func openLog(path string) (*os.File, int64, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE|noFollow, 0o600)
	if err != nil {
		return nil, 0, err
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil && size > maxLogSize {
		size = maxLogSize / 4
		err = keepEnd(file, size)
	}
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return file, size, nil
}

func keepEnd(file *os.File, size int64) error {
	if _, err := file.Seek(-size, io.SeekEnd); err != nil {
		return err
	}
	end, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	if err := file.Truncate(0); err != nil {
		return err
	}
	_, err = file.Write(end)
	return err
}

// logTail returns the last lines logged since offset.
func logTail(path string, offset int64) string {
	content, err := os.ReadFile(path)
	if err != nil {
		return err.Error()
	}
	return lastLines(string(content[min(offset, int64(len(content))):]))
}

func lastLines(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(0, len(lines)-quotedLines):], "\n")
}
