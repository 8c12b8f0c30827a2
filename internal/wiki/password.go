package wiki

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"runtime"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/stetwiki/stet/model"
)

const (
	minPasswordLength = 8
	maxPasswordBytes  = 1024
	// costFormat is the part of a PHC string that holds the cost, so that it can rise without losing old hashes.
	costFormat = "m=%d,t=%d,p=%d"
)

type argonCost struct {
	kibibytes, passes uint32
	threads           uint8
}

var passwordCost = argonCost{kibibytes: 19 << 10, passes: 2, threads: 1}

// hashing admits one hash for each core, which bounds the memory that a flood of logins takes.
var hashing = make(chan struct{}, runtime.GOMAXPROCS(0))

func (c argonCost) derive(ctx context.Context, password string, salt []byte) ([]byte, error) {
	select {
	case hashing <- struct{}{}:
		defer func() { <-hashing }()
		return argon2.IDKey([]byte(norm.NFC.String(password)), salt, c.passes, c.kibibytes, c.threads, 32), nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func hashPassword(ctx context.Context, password string) (string, error) {
	if utf8.RuneCountInString(password) < minPasswordLength || len(password) > maxPasswordBytes {
		return "", model.BadInput("password must have at least %d characters and at most %d bytes", minPasswordLength, maxPasswordBytes)
	}
	salt, c := make([]byte, 16), passwordCost
	_, _ = rand.Read(salt)
	key, err := c.derive(ctx, password, salt)
	return fmt.Sprintf("$argon2id$v=%d$"+costFormat+"$%s$%s", argon2.Version, c.kibibytes, c.passes, c.threads,
		base64.RawStdEncoding.EncodeToString(salt), base64.RawStdEncoding.EncodeToString(key)), err
}

// passwordMatches takes as long for an empty hash, so that the time does not tell which accounts have a password.
func passwordMatches(ctx context.Context, password, hash string) (bool, error) {
	cost := passwordCost
	var salt, want []byte
	if parts := strings.Split(hash, "$"); len(parts) == 6 {
		if _, err := fmt.Sscanf(parts[3], costFormat, &cost.kibibytes, &cost.passes, &cost.threads); err != nil {
			return false, fmt.Errorf("read a password hash: %w", err)
		}
		salt, _ = base64.RawStdEncoding.DecodeString(parts[4])
		want, _ = base64.RawStdEncoding.DecodeString(parts[5])
	}
	key, err := cost.derive(ctx, password, salt)
	return err == nil && subtle.ConstantTimeCompare(key, want) == 1, err
}
