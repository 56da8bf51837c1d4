package api_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/amf-mrl/amf-mrl/internal/apitest"
)

// BenchmarkGuards is what a list pays for its request id, limits, token and metrics.
func BenchmarkGuards(b *testing.B) {
	s := apitest.Start(b, apitest.Options{})
	s.Handler.AddRoute("/v1/empty/:supi", func(*gin.Context) {})
	request := httptest.NewRequestWithContext(b.Context(), http.MethodGet, "/v1/empty/imsi-001010000000001?servingPlmn=001-01&tac=000001", nil)
	request.Header.Set("Authorization", "Bearer "+apitest.AdminToken)
	answer := httptest.NewRecorder()
	b.ReportAllocs()
	for b.Loop() {
		s.Handler.ServeHTTP(answer, request)
	}
}
