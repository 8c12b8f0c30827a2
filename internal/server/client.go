package server

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/stetwiki/stet/internal/wiki"
	"github.com/stetwiki/stet/model"
)

// client says who a request claims to be.
func (s *Server) client(r *http.Request) wiki.Client {
	return wiki.Client{Secret: bearer(r.Header.Get("Authorization")), Address: clientAddress(r, s.settings.Server.TrustedProxies)}
}

// bearer reads an Authorization value. Anything else that it holds is passed on whole, and so fails as a bad token
// instead of acting anonymously.
func bearer(authorization string) string {
	scheme, secret, _ := strings.Cut(authorization, " ")
	if secret = strings.TrimSpace(secret); secret != "" && strings.EqualFold(scheme, "Bearer") {
		return secret
	}
	return authorization
}

// clientAddress reads X-Forwarded-For from its end, for as long as a trusted proxy vouches for it.
func clientAddress(r *http.Request, proxies []netip.Prefix) netip.Addr {
	address, _ := parseHop(r.RemoteAddr)
	if !trusted(address, proxies) {
		return address
	}
	hops := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
	for _, hop := range slices.Backward(hops) {
		next, valid := parseHop(strings.TrimSpace(hop))
		if !valid || !trusted(address, proxies) {
			break
		}
		address = next
	}
	return address
}

func trusted(address netip.Addr, proxies []netip.Prefix) bool {
	return slices.ContainsFunc(proxies, func(proxy netip.Prefix) bool { return proxy.Contains(address) })
}

func parseHop(hop string) (netip.Addr, bool) {
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr().Unmap().WithZone(""), true
	}
	return model.ParseAddress(hop)
}
