package compose

import (
	"time"

	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Situation is what the AMF knows of the UE, whatever it asks.
type Situation struct {
	ServingPLMN ident.Network `json:"servingPlmn" strict:"required"`
	// VisitedTACs is where the UE has been served, in order. A service area's
	// maximum counts them.
	VisitedTACs ident.TACList `json:"visitedTacs,omitzero"`
	// Emergency is for an emergency-registered UE, and lifts every restriction.
	Emergency       bool `json:"emergency,omitempty"`
	DisasterRoaming bool `json:"disasterRoaming,omitempty"`
	// PCFServiceArea replaces the serving network's service area (TS 29.507 4.2.2.3.1).
	PCFServiceArea *subscription.ServiceArea `json:"pcfServiceArea,omitempty"`
	// At is the time that timed CAGs are judged at. A record with one needs it.
	At time.Time `json:"at,omitzero"`
}

// Context says which list is wanted.
type Context struct {
	Situation
	Protocol encode.Protocol `json:"protocol,omitzero"`
	// TAC is where the UE is. Rules by location need it, and an area too large
	// for the list keeps the TACs nearest to it.
	TAC *ident.TAC `json:"tac,omitempty"`
	// LastPLMN is the UE's last PLMN in the other system: E-UTRAN for a 5GS
	// list, NG-RAN for an EPS one.
	LastPLMN ident.PLMN `json:"lastPlmn,omitzero"`
}

// Format returns the format in which the composed list is to be encoded.
func (c *Context) Format() encode.Format { return encode.Format{Protocol: c.Protocol} }

func (e *Evaluator) checkSituation(s *Situation) error {
	var faults invalid.Params
	if !s.ServingPLMN.PLMN().Valid() {
		faults.Add("/servingPlmn", "is required")
	}
	if s.PCFServiceArea != nil {
		faults.Merge("/pcfServiceArea", s.PCFServiceArea.Validate())
		e.checkAreaCodes(&faults, "/pcfServiceArea/areas", s.PCFServiceArea.Areas)
	}
	return faults.Err()
}

func (e *Evaluator) checkContext(c *Context) error {
	var faults invalid.Params
	faults.Merge("", e.checkSituation(&c.Situation))
	if c.Protocol.EPS() && c.ServingPLMN.IsSNPN() {
		faults.Add("/servingPlmn", "%s is an SNPN, which EPS does not have; ask for ngap or xnap", c.ServingPLMN)
	}
	if c.Protocol.EPS() && c.DisasterRoaming {
		faults.Add("/disasterRoaming", "a Handover Restriction List can't express disaster roaming; ask for ngap or xnap")
	}
	return faults.Err()
}
