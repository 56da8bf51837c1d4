package client

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"

	"github.com/amf-mrl/amf-mrl/encode"
)

type codecBody struct {
	IE       json.RawMessage  `json:"ie,omitempty"`
	Hex      string           `json:"hex,omitempty"`
	Findings []encode.Finding `json:"findings,omitempty"`
}

// Encode has the server validate and encode a list.
func (c *Client) Encode(ctx context.Context, list encode.List, format encode.Format) ([]byte, error) {
	answer, err := c.codec(ctx, "/v1/encode/", format, codecBody{IE: list.AppendJSON(nil)})
	if err != nil {
		return nil, err
	}
	value, err := encode.ParseHex(answer.Hex)
	if err != nil {
		return nil, errNoList
	}
	return value, nil
}

// Decode has the server decode an IE's value. The list comes in its JSON form,
// which can show what encode.ParseJSON would refuse, such as a malformed PLMN.
func (c *Client) Decode(ctx context.Context, value []byte, format encode.Format) (json.RawMessage, []encode.Finding, error) {
	answer, err := c.codec(ctx, "/v1/decode/", format, codecBody{Hex: hex.EncodeToString(value)})
	if err == nil && answer.IE == nil {
		err = errNoList
	}
	return answer.IE, answer.Findings, err
}

func (c *Client) codec(ctx context.Context, path string, format encode.Format, body codecBody) (answer codecBody, err error) {
	query := url.Values{}
	if format.Draft != encode.NoDraft {
		query.Set("draft", format.Draft.String())
	}
	if format.DraftID != nil {
		query.Set("draftId", strconv.Itoa(int(*format.DraftID)))
	}
	r, err := c.do(ctx, call{method: http.MethodPost, path: path + format.Protocol.String(), query: query, body: body})
	if err == nil {
		err = r.decode(&answer)
	}
	return answer, err
}
