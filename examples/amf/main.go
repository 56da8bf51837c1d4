// Command amf is a prototype of an AMF's part in mobility restrictions, for one
// UE. It writes each NGAP message that it would send to the gNB as a line of
// hex on standard output, and says what it does on standard error.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/amf-mrl/amf-mrl/api/client"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx)
	stop()
	if err != nil && !errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "amf:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	server := flag.String("server", "http://127.0.0.1:8080", "amf-mrl's address; the token is $AMF_MRL_TOKEN")
	supi := flag.String("supi", "imsi-001010000000001", "the UE that registers")
	network := flag.String("plmn", "001-01", "the serving PLMN or SNPN")
	tac := flag.String("tac", "000001", "the cell's TAC")
	cag := flag.String("cag", "", "the cell's CAG ID, if it is a CAG cell")
	flag.Parse()
	if flag.NArg() > 0 {
		return fmt.Errorf("%q is not a flag; see -h", flag.Arg(0))
	}
	u, err := newUE(*supi, *network, *tac, *cag)
	if err != nil {
		return err
	}
	token := os.Getenv("AMF_MRL_TOKEN")
	if token == "" {
		return errors.New("set AMF_MRL_TOKEN to a token, such as the one that `make run` prints")
	}
	mrl, err := client.New(*server, token, client.Options{})
	if err != nil {
		return err
	}
	a := amf{mrl: mrl, gnb: hexLines{os.Stdout}, log: log.New(os.Stderr, "", log.Ltime)}
	return a.serve(ctx, u)
}

// newUE stands in for an Initial UE Message and authentication.
func newUE(supi, network, tac, cag string) (*ue, error) {
	u := &ue{amfID: 1, ranID: 1}
	var faults invalid.Params
	var err error
	u.supi, err = ident.ParseSUPI(supi)
	faults.Merge("-supi", err)
	u.network, err = ident.ParseNetwork(network)
	faults.Merge("-plmn", err)
	if u.tac, err = ident.ParseTAC(tac); err == nil {
		u.cellTACs, err = ident.ParseTACList(tac)
	}
	faults.Merge("-tac", err)
	if cag != "" {
		id, err := ident.ParseCAGID(cag)
		faults.Merge("-cag", err)
		u.cellCAGs = []ident.CAGID{id}
	}
	return u, faults.Err()
}

// hexLines stands in for an SCTP association.
type hexLines struct{ to io.Writer }

func (h hexLines) Write(message []byte) (int, error) {
	if _, err := fmt.Fprintf(h.to, "%x\n", message); err != nil {
		return 0, err
	}
	return len(message), nil
}
