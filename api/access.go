package api

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/internal/answer"
	"github.com/amf-mrl/amf-mrl/internal/replica"
	"github.com/amf-mrl/amf-mrl/internal/store"
)

// checkSubscriber judges a cell for a stored subscriber.
func (s *Server) checkSubscriber(c *gin.Context) error {
	supi, err := supiParam(c)
	if err != nil {
		return err
	}
	var access answer.Access
	if err := bindBody(c, &access); err != nil {
		return err
	}
	view, err := s.subscriber(c, supi, access.MinRevision, &access.Situation)
	if err != nil {
		return err
	}
	decision, err := access.Check(recordsOf(&view), time.Now())
	if err != nil {
		return err
	}
	return s.sendDecision(c, decision, &view)
}

// checkGiven judges a cell by the records in the request.
func (s *Server) checkGiven(c *gin.Context) error {
	var request answer.CheckRequest
	if err := bindBody(c, &request); err != nil {
		return err
	}
	view, err := s.storedFor(c, &request.Given, request.Access.MinRevision)
	if err != nil {
		return err
	}
	decision, err := request.Check(recordsOf(&view), time.Now())
	if err != nil {
		return err
	}
	return s.sendDecision(c, decision, &view)
}

// sendDecision answers 200 whatever the verdict: a rejected UE is no failed request.
func (s *Server) sendDecision(c *gin.Context, decision compose.Decision, view *replica.View) error {
	s.metrics.CountDecision(&decision)
	markRevision(c, view.Revision, view.Stale)
	return sendJSON(c, http.StatusOK, struct {
		compose.Decision
		Revision store.Revision `json:"revision"`
	}{decision, view.Revision})
}
