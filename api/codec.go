package api

import (
	"encoding/hex"
	"encoding/json"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/invalid"
)

type encodeRequest struct {
	IE json.RawMessage `json:"ie" validate:"required"`
}

// hexBody is what encoding gives and decoding takes.
type hexBody struct {
	Hex string `json:"hex" validate:"required"`
}

type decodeAnswer struct {
	IE       json.RawMessage  `json:"ie"`
	Findings []encode.Finding `json:"findings,omitempty"`
}

// formatParam returns the format that the path and the query name.
func formatParam(c *gin.Context) (encode.Format, error) {
	protocol, err := pathParam(c, "protocol", encode.ParseProtocol)
	if err != nil {
		return encode.Format{}, err
	}
	for _, name := range []string{"draft", "draftId"} {
		if _, ok := queryParam(c, name); ok {
			return encode.Format{}, invalid.At("query "+name, "drafts are not supported by this version")
		}
	}
	return encode.Format{Protocol: protocol}, nil
}

func encodeList(c *gin.Context) error {
	format, err := formatParam(c)
	if err != nil {
		return err
	}
	var request encodeRequest
	if err := bindBody(c, &request); err != nil {
		return err
	}
	list, err := encode.ParseJSON(request.IE, format.Protocol)
	if err != nil {
		return invalid.Under("/ie", err)
	}
	value, err := list.Append(nil, format)
	if err != nil {
		return invalid.Under("/ie", err)
	}
	return sendJSON(c, http.StatusOK, hexBody{hex.EncodeToString(value)})
}

func decodeList(c *gin.Context) error {
	format, err := formatParam(c)
	if err != nil {
		return err
	}
	var request hexBody
	if err := bindBody(c, &request); err != nil {
		return err
	}
	// The fault is in the one field that was sent, wherever in the list it lies.
	value, err := encode.ParseHex(request.Hex)
	if err != nil {
		return invalid.At("/hex", "%v", err)
	}
	list, findings, err := encode.Decode(value, format)
	if err != nil {
		return invalid.At("/hex", "%v", err)
	}
	return sendJSON(c, http.StatusOK, decodeAnswer{IE: list.AppendJSON(nil), Findings: findings})
}
