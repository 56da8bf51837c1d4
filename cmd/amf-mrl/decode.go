package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/invalid"
)

func newDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode --protocol P [HEX]",
		Short: "Turn a list's hex into its JSON form",
		Long: `Decode reads the IE's value as hex, from the arguments or standard input, and
prints its JSON form, which encode reads. The hex may be in either case and
have spaces, colons and 0x.

What is well-formed but odd, such as a PLMN given twice or an unknown extension
that was passed over, is printed on standard error as a finding. Findings leave
the exit code at 0.`,
		Example: `  amf-mrl decode --protocol ngap 2000f1100000f1106000
  amf-mrl decode --protocol s1ap 08 00 f1 10 80
  amf-mrl decode --protocol xnap < list.hex`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	flags := addFormatFlags(cmd)
	cmd.RunE = action(func(cmd *cobra.Command, args []string) error {
		format, err := flags.format()
		if err != nil {
			return err
		}
		text := strings.Join(args, " ")
		if len(args) == 0 || text == "-" {
			input, err := readInput(cmd, nil)
			if err != nil {
				return err
			}
			text = string(input)
		}
		octets, err := encode.ParseHex(text)
		if err != nil {
			return badData(err)
		}
		list, findings, err := encode.Decode(octets, format)
		if err != nil {
			return badData(err)
		}
		for _, finding := range findings {
			cmd.PrintErrf("amf-mrl: finding %s: %s\n", finding.Code, invalid.Param{Path: finding.Path, Reason: finding.Detail})
		}
		return printJSON(cmd, list.AppendJSON(nil))
	})
	return cmd
}
