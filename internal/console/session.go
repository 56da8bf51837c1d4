package console

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/amf-mrl/amf-mrl/internal/store"
)

const (
	sessionCookie   = "amf_mrl_session"
	sessionLifetime = 8 * time.Hour
)

var errNoSession = errors.New("not signed in")

// session is a signed-in browser.
type session struct {
	token store.Token
	csrf  string
}

// ticket is what a session's cookie holds, sealed with a key made from the token's hash. Every
// replica can open it. The cookie alone gives neither the token nor a later expiry, and a copy
// of the database alone gives no session, since the secret must be inside.
type ticket struct {
	Secret  string    `json:"s"`
	Expires time.Time `json:"e"`
}

func sealer(hash store.TokenHash) (cipher.AEAD, error) {
	key, err := hkdf.Key(sha256.New, hash[:], nil, "amf-mrl console session", 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// seal returns the cookie's value: the token's id, a dot, and the ticket.
func seal(id store.TokenID, secret string, expires time.Time) (string, error) {
	aead, err := sealer(store.HashToken(secret))
	if err != nil {
		return "", err
	}
	text, err := json.Marshal(ticket{Secret: secret, Expires: expires})
	return string(id) + "." + base64.RawURLEncoding.EncodeToString(aead.Seal(nil, nil, text, nil)), err
}

// sessionOf opens the cookie, and asks what its token may do at this moment.
func (c *Console) sessionOf(r *request) (*session, error) {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return nil, errNoSession
	}
	id, encoded, _ := strings.Cut(cookie.Value, ".")
	sealed, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return nil, errNoSession
	}
	hash, err := c.keys.find(r.Context(), store.TokenID(id))
	if err != nil {
		return nil, err
	}
	aead, err := sealer(hash)
	if err != nil {
		return nil, err
	}
	var t ticket
	if text, err := aead.Open(nil, nil, sealed, nil); err != nil || json.Unmarshal(text, &t) != nil || time.Now().After(t.Expires) {
		return nil, errNoSession
	}
	token, ok := c.Identify(t.Secret)
	if !ok || !maySignIn(token) {
		return nil, errNoSession
	}
	return &session{token: token, csrf: formToken(t.Secret)}, nil
}

// formToken is the same in all of a token's sessions, so a form outlives signing in again.
func formToken(secret string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte("amf-mrl console form"))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

func maySignIn(token store.Token) bool {
	return token.Role == store.RoleViewer || token.Role == store.RoleAdmin
}

// keyring finds a token's hash by its id. A hash never changes, so it is kept; whether
// the token is still in force is not its business.
type keyring struct {
	store   *store.Store
	admin   *store.TokenHash
	hashes  sync.Map // store.TokenID to store.TokenHash
	loading sync.Mutex
}

func (k *keyring) known(id store.TokenID) (store.TokenHash, bool) {
	if id == "" && k.admin != nil {
		return *k.admin, true
	}
	value, _ := k.hashes.Load(id)
	hash, ok := value.(store.TokenHash)
	return hash, ok
}

func (k *keyring) find(ctx context.Context, id store.TokenID) (store.TokenHash, error) {
	hash, ok := k.known(id)
	if ok {
		return hash, nil
	}
	// The session began on another replica. Only a whole load gives hashes, so it is made for
	// a token in force alone, and is finished even if the browser leaves.
	tokens, err := k.store.Tokens(ctx)
	if err != nil {
		return hash, err
	}
	if !slices.ContainsFunc(tokens, func(t store.Token) bool { return t.ID == id && t.RevokedAt == nil }) {
		return hash, errNoSession
	}
	k.loading.Lock()
	defer k.loading.Unlock()
	if hash, ok = k.known(id); ok {
		return hash, nil
	}
	all, err := k.store.Load(context.WithoutCancel(ctx), func(_, _ string) {})
	if err != nil {
		return hash, err
	}
	for hash, token := range all.Tokens {
		k.hashes.Store(token.ID, hash)
	}
	if hash, ok = k.known(id); !ok {
		return hash, errNoSession
	}
	return hash, nil
}
