package api

import (
	"time"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/internal/answer"
	"github.com/amf-mrl/amf-mrl/internal/replica"
	"github.com/amf-mrl/amf-mrl/internal/store"
)

// compose answers from the records in the request, and stores nothing.
func (s *Server) compose(c *gin.Context) {
	if err := s.givenList(c); err != nil {
		s.fail(c, err)
	}
}

func (s *Server) givenList(c *gin.Context) error {
	var request answer.ComposeRequest
	if err := bindBody(c, &request); err != nil {
		return err
	}
	view, err := s.storedFor(c, &request.Given, request.Context.MinRevision)
	if err != nil {
		return err
	}
	var w workspace
	if err := request.Compose(&w.list, recordsOf(&view), time.Now()); err != nil {
		return err
	}
	return s.sendList(c, &w, &view)
}

// storedFor returns the policy and profile that stand in for those left out of given.
func (s *Server) storedFor(c *gin.Context, given *answer.Given, minRevision int64) (replica.View, error) {
	if err := s.awaitRevision(c, store.Revision(minRevision)); err != nil {
		return replica.View{}, err
	}
	return s.replica.Profile(given.StoredProfile())
}
