package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/internal/store"
)

type route struct {
	method, path string
	roles        []store.Role // nil needs no token
	handle       gin.HandlerFunc
	query        []string // the only query parameters that it takes
	writes       bool     // it changes the store: it needs an actor, and is logged
	hot          bool     // it logs nothing by itself, so its context is spared the request id
}

// routes is the whole API. A test holds it to openapi.yaml.
func (s *Server) routes() []route {
	const get, post, put, patch, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	var (
		anyRole = []store.Role{store.RoleAMF, store.RoleViewer, store.RoleAdmin}
		readers = []store.Role{store.RoleViewer, store.RoleAdmin}
		admins  = []store.Role{store.RoleAdmin}

		fresh       = []string{"minRevision"}
		listContext = []string{
			"servingPlmn", "tac", "protocol", "visitedTacs", "lastPlmn", "emergency", "disasterRoaming",
			"at", "release", "draft", "draftId", "explain", "form", "minRevision",
		}
	)
	read := func(method, path string, roles []store.Role, handle gin.HandlerFunc, query ...string) route {
		return route{method: method, path: path, roles: roles, handle: handle, query: query}
	}
	write := func(method, path string, handle gin.HandlerFunc, query ...string) route {
		return route{method: method, path: path, roles: admins, handle: handle, query: query, writes: true}
	}
	list := func(method string) route {
		r := read(method, "/v1/subscriptions/:supi/restriction-list", anyRole, s.restrictionList, listContext...)
		r.hot = true
		return r
	}
	return []route{
		list(get),
		list(post),
		read(post, "/v1/compose", anyRole, s.compose),
		read(post, "/v1/subscriptions/:supi/access-check", anyRole, s.try(s.checkSubscriber)),
		read(post, "/v1/access-check", anyRole, s.try(s.checkGiven)),
		read(post, "/v1/encode/:protocol", anyRole, s.try(encodeList), "draft", "draftId", "form"),
		read(post, "/v1/decode/:protocol", anyRole, s.try(decodeList), "draft", "draftId"),
		read(get, "/v1/changes", anyRole, s.try(s.watchChanges), "cursor", "since"),

		read(get, "/v1/subscriptions", readers, s.try(s.listSubscriptions), "limit", "cursor", "prefix", "profile"),
		read(get, "/v1/subscriptions/:supi", readers, s.try(s.getSubscription), fresh...),
		write(put, "/v1/subscriptions/:supi", s.try(s.putSubscription)),
		write(patch, "/v1/subscriptions/:supi", s.try(s.patchSubscription)),
		write(del, "/v1/subscriptions/:supi", s.try(s.deleteSubscription)),

		read(get, "/v1/profiles", readers, s.try(s.listProfiles), "limit", "cursor"),
		read(get, "/v1/profiles/:name", readers, s.try(s.getProfile), fresh...),
		write(put, "/v1/profiles/:name", s.try(s.putProfile), "dryRun"),
		write(patch, "/v1/profiles/:name", s.try(s.patchProfile), "dryRun"),
		write(del, "/v1/profiles/:name", s.try(s.deleteProfile)),

		read(get, "/v1/policy", readers, s.try(s.getPolicy), fresh...),
		write(put, "/v1/policy", s.try(s.putPolicy), "dryRun"),

		write(post, "/v1/import", s.try(s.importFile), "format", "dryRun"),
		read(get, "/v1/export", readers, s.try(s.exportFile), "format"),
		write(post, "/v1/profiles/:name/subscribers", s.try(s.createRange), "dryRun"),

		read(get, "/v1/audit", readers, s.try(s.listAudit), "kind", "key", "actor", "from", "to", "limit", "cursor"),
		write(post, "/v1/audit/restore", s.try(s.restore)),

		read(get, "/v1/tokens", admins, s.try(s.listTokens)),
		write(post, "/v1/tokens", s.try(s.createToken)),
		write(del, "/v1/tokens/:id", s.try(s.revokeToken)),

		read(get, "/healthz", nil, s.try(s.health)),
		read(get, "/readyz", nil, s.try(s.ready)),
		read(get, "/metrics", nil, gin.WrapH(s.metrics)),
		read(get, "/openapi.yaml", nil, openAPI),
	}
}

// try adapts a handler that returns its failure, and so can't forget to report it.
func (s *Server) try(handle func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handle(c); err != nil {
			s.fail(c, err)
		}
	}
}
