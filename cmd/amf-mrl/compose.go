package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/amf-mrl/amf-mrl/internal/answer"
)

func newComposeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "compose [FILE]",
		Short: "Compose a subscriber's list from a file, with no server",
		Long: `Compose reads the body of POST /v1/compose from FILE or standard input, and
prints the same answer: the list as JSON and as hex, and whatever the list
cannot enforce.

The body has "subscription" and "context", and may have "profile" and "policy".
No database is read, so a policy that is left out is the empty one, and a
subscription that names a profile needs it in the body.`,
		Example: `  amf-mrl compose request.json | jq -r .hex

  echo '{"subscription": {"supi": "imsi-001010000000001",
                          "plmns": {"*": {"ratRestrictions": ["EUTRA"]}}},
         "context": {"servingPlmn": "001-01"}}' | amf-mrl compose`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeJSONFile,
		RunE: action(func(cmd *cobra.Command, args []string) error {
			body, err := readInput(cmd, args)
			if err != nil {
				return err
			}
			result, err := answer.Offline(body, time.Now())
			if err != nil {
				return badData(err)
			}
			return printJSON(cmd, result)
		}),
	}
}
