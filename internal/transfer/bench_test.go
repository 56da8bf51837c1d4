package transfer_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/amf-mrl/amf-mrl/internal/bulk"
	"github.com/amf-mrl/amf-mrl/internal/store/storetest"
	"github.com/amf-mrl/amf-mrl/internal/testenv"
	"github.com/amf-mrl/amf-mrl/internal/transfer"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// BenchmarkImport times a million CSV rows of a thousand distinct records going into an empty
// Postgres, beside a COPY of the same file into a table with a primary key.
func BenchmarkImport(b *testing.B) {
	b.Run("plain", func(b *testing.B) { benchmarkImport(b, "") })
	b.Run("profile", func(b *testing.B) { benchmarkImport(b, "iot") }) // which fills a second index
}

func benchmarkImport(b *testing.B, profile string) {
	b.Helper()
	const rows = 1_000_000
	file := []byte("supi,profile,plmn,ratRestrictions,forbiddenTacs,coreNetworkTypeRestrictions\n")
	for n := range rows {
		file = fmt.Appendf(file, "imsi-00101%010d,%s,001-01,NR_GEO,%06X 00A000-00A00F,EPC\n", n, profile, n%1000+1)
	}
	var copying, importing time.Duration
	for b.Loop() {
		dsn := testenv.Postgres(b)
		st := storetest.Open(b, dsn)
		storetest.Exec(b, dsn, `CREATE TABLE plain (supi text COLLATE "C" PRIMARY KEY, profile text, plmn text, rats text, tacs text, cores text)`)
		_, err := st.PutProfile(b.Context(), admin, "iot", subscription.Profile{})
		must(b, err)
		conn, err := pgx.Connect(b.Context(), dsn)
		must(b, err)
		start := time.Now()
		_, err = conn.PgConn().CopyFrom(b.Context(), bytes.NewReader(file), "COPY plain FROM STDIN (FORMAT csv, HEADER)")
		copying += time.Since(start)
		must(b, err)
		must(b, conn.Close(b.Context()))

		start = time.Now()
		report, err := transfer.Import(b.Context(), st, admin, bytes.NewReader(file), bulk.Detect, nil)
		importing += time.Since(start)
		if err != nil || report.Created != rows {
			b.Fatalf("got %+v, %v", report, err)
		}
	}
	b.ReportMetric(copying.Seconds()/float64(b.N), "copy-s")
	b.ReportMetric(importing.Seconds()/float64(b.N), "import-s")
	b.ReportMetric(float64(importing)/float64(copying), "times-copy")
}
