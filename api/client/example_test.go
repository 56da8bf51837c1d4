package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/amf-mrl/amf-mrl/api/client"
	"github.com/amf-mrl/amf-mrl/ident"
)

// This fetches a list from the demo network of `make run`, and again whenever it changes.
func Example() {
	ctx := context.Background()
	c, err := client.New("http://127.0.0.1:8080", os.Getenv("AMF_MRL_TOKEN"), client.Options{})
	if err != nil {
		log.Fatal(err)
	}
	const supi = "imsi-001010000000001"
	var request client.ListRequest
	if request.ServingPLMN, err = ident.ParseNetwork("001-01"); err != nil {
		log.Fatal(err)
	}
	list, err := c.List(ctx, supi, request)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", list.Value)

	// Starting at the list's revision leaves no gap between the two calls.
	for event, err := range c.Watch(ctx, client.WatchOptions{Since: &list.Revision}) {
		if err != nil {
			log.Fatal(err)
		}
		if !event.Affects(supi) {
			continue
		}
		request.MinRevision, request.IfNoneMatch = event.Revision, list.ETag
		switch changed, err := c.List(ctx, supi, request); {
		case errors.Is(err, client.ErrNotModified):
		case err != nil:
			log.Fatal(err)
		default:
			list = changed
			fmt.Printf("%x\n", list.Value)
		}
	}
}
