package api

import (
	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/internal/store"
)

func (s *Server) getPolicy(c *gin.Context) error {
	if err := s.awaitMinRevision(c); err != nil {
		return err
	}
	view, err := s.replica.Profile("")
	if err != nil {
		return err
	}
	policy := view.Policy.Policy()
	return sendRecord(c, view, store.ETagOfPolicy(policy), policy)
}

func (s *Server) putPolicy(c *gin.Context) error {
	write, err := writeOf(c)
	if err != nil {
		return err
	}
	var policy compose.Policy
	if err := decodeBody(c, &policy); err != nil {
		return err
	}
	outcome, err := s.store.PutPolicy(c.Request.Context(), write, policy)
	if err != nil {
		return err
	}
	outcome.Created = false // a GET finds the empty policy before the first PUT
	return s.sendStored(c, outcome, policy)
}
