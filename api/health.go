package api

import (
	_ "embed"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/internal/replica"
	"github.com/amf-mrl/amf-mrl/internal/store"
)

//go:embed openapi.yaml
var openAPIDocument []byte

func openAPI(c *gin.Context) { c.Data(http.StatusOK, "application/yaml", openAPIDocument) }

// health says only that the process runs: a restart would not bring a database back.
func (s *Server) health(c *gin.Context) error {
	return sendJSON(c, http.StatusOK, struct {
		Status  string `json:"status"`
		Version string `json:"version,omitempty"`
	}{"ok", s.version})
}

func (s *Server) ready(c *gin.Context) error {
	status := s.replica.Status()
	if !status.Ready {
		return replica.ErrTooStale
	}
	markRevision(c, status.Revision, status.Stale)
	return sendJSON(c, http.StatusOK, struct {
		Status   string         `json:"status"`
		Revision store.Revision `json:"revision"`
		Stale    bool           `json:"stale"`
	}{"ready", status.Revision, status.Stale})
}
