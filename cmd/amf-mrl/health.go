package main

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/spf13/cobra"
)

// healthTimeout is under the 5 seconds that the image's health check gets, so that the cause is seen.
const healthTimeout = 3 * time.Second

type healthOptions struct {
	listen    listenAddress
	cert, key string
}

func newHealthCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "health",
		Short: "Ask the server on this machine whether it is ready",
		Long: `Health asks /readyz of the server on this machine, and exits with 0 if it is
ready and 3 if not. It reads the same variables as serve, so it suits a
container's health check. It sends no token.

With a certificate it speaks TLS, and does not verify the server's. If the server
asks for a client's certificate, it shows this one.`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	o := &healthOptions{listen: "127.0.0.1:8080"}
	cmd.Flags().Var(&o.listen, "listen", "where the server listens")
	cmd.Flags().StringVar(&o.cert, "tls-cert", "", "a certificate's PEM `file`, if the server speaks TLS")
	cmd.Flags().StringVar(&o.key, "tls-key", "", "the PEM `file` of its key")
	bindVariables(cmd)
	cmd.RunE = action(func(cmd *cobra.Command, _ []string) error {
		return o.check(cmd.Context(), cmd.OutOrStdout())
	})
	return cmd
}

func (o *healthOptions) check(ctx context.Context, out io.Writer) error {
	target, err := o.readyURL()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target, nil)
	if err != nil {
		return badUsage("the address to listen on: %w", err)
	}
	// A bare transport takes no proxy and follows no redirect: the answer is this server's own.
	transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: o.tlsConfig()}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return fmt.Errorf("no answer from %s: %w", target, err)
	}
	defer func() { _ = response.Body.Close() }()

	var body struct {
		Revision *int64 `json:"revision"`
		Stale    bool   `json:"stale"`
		Detail   string `json:"detail"`
	}
	err = json.NewDecoder(io.LimitReader(response.Body, 1<<16)).Decode(&body)
	switch {
	case response.StatusCode != http.StatusOK && body.Detail != "":
		return fmt.Errorf("not ready: %s", body.Detail)
	case response.StatusCode != http.StatusOK || err != nil || body.Revision == nil:
		return fmt.Errorf("%s answered %d, and not as amf-mrl does; check the address and --tls-cert", target, response.StatusCode)
	case body.Stale:
		_, err = fmt.Fprintf(out, "ready at revision %d, but stale: the database is away\n", *body.Revision)
	default:
		_, err = fmt.Fprintf(out, "ready at revision %d\n", *body.Revision)
	}
	return err
}

func (o *healthOptions) readyURL() (string, error) {
	host, port, err := net.SplitHostPort(string(o.listen))
	if err != nil || port == "0" {
		return "", badUsage("give the server's real port with --listen or AMF_MRL_LISTEN")
	}
	// Go listens on both families for [::] as well.
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	target := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port), Path: "/readyz"}
	if o.cert != "" {
		target.Scheme = "https"
	}
	return target.String(), nil
}

func (o *healthOptions) tlsConfig() *tls.Config {
	return &tls.Config{
		// The certificate names the service rather than this address, and nothing secret is sent.
		InsecureSkipVerify: true,
		GetClientCertificate: func(request *tls.CertificateRequestInfo) (*tls.Certificate, error) {
			if o.key == "" {
				return new(tls.Certificate), nil
			}
			pair, err := tls.LoadX509KeyPair(o.cert, o.key)
			if err != nil {
				return nil, fmt.Errorf("read the certificate to show: %w", err)
			}
			if request.SupportsCertificate(&pair) != nil {
				return new(tls.Certificate), nil
			}
			return &pair, nil
		},
	}
}
