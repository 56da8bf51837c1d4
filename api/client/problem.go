package client

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// Problem is an answer that says no, as in TS 29.571 5.2.4.1. Find it with errors.As.
type Problem struct {
	Status int    `json:"status"`
	Title  string `json:"title"`
	Detail string `json:"detail"`
	// Cause is the stable name to act on, such as "USER_NOT_FOUND". It is empty
	// when the answer came from something in between, such as a proxy.
	Cause         string          `json:"cause"`
	InvalidParams []invalid.Param `json:"invalidParams"`
	// Unenforced is what made a strict policy refuse the list.
	Unenforced []compose.Unenforced `json:"unenforced"`
	// RetryAfter is how long the server asked to be left alone, or zero.
	RetryAfter time.Duration `json:"-"`
}

func (p *Problem) Error() string {
	text := fmt.Sprintf("%d %s", p.Status, cmp.Or(p.Cause, p.Title))
	if p.Detail != "" {
		text += ": " + p.Detail
	}
	return text
}

func (p *Problem) temporary() bool {
	switch p.Status {
	case http.StatusRequestTimeout, http.StatusTooManyRequests,
		http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

func newProblem(answer *http.Response, body []byte) *Problem {
	p := new(Problem)
	if json.Unmarshal(body, p) != nil && len(body) > 0 && p.Detail == "" {
		p.Detail = invalid.Quote(strings.TrimSpace(string(body)))
	}
	p.Status, p.Title = answer.StatusCode, cmp.Or(p.Title, http.StatusText(answer.StatusCode))
	if to := answer.Header.Get("Location"); to != "" {
		p.Detail = "the redirect to " + invalid.Quote(to) + " was not followed"
	}
	after := answer.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 32); err == nil {
		p.RetryAfter = time.Duration(seconds) * time.Second
	} else if at, err := http.ParseTime(after); err == nil {
		p.RetryAfter = max(time.Until(at), 0)
	}
	return p
}
