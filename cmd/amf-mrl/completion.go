package main

import "github.com/spf13/cobra"

// newCompletionCommand replaces cobra's own, which exits with 0 for a shell that it does not know.
func newCompletionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "completion bash|zsh|fish|powershell",
		Short: "Print a shell's completion script",
		Long: `Completion prints a script that completes amf-mrl's commands, flags and flag
values. The one for bash needs the bash-completion package.`,
		Example: `  source <(amf-mrl completion bash)
  amf-mrl completion zsh > "${fpath[1]}/_amf-mrl"
  amf-mrl completion fish > ~/.config/fish/completions/amf-mrl.fish
  amf-mrl completion powershell | Out-String | Invoke-Expression`,
		ValidArgs: []cobra.Completion{"bash", "zsh", "fish", "powershell"},
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			root, out := cmd.Root(), cmd.OutOrStdout()
			switch args[0] {
			case "bash":
				return root.GenBashCompletionV2(out, true)
			case "zsh":
				return root.GenZshCompletion(out)
			case "fish":
				return root.GenFishCompletion(out, true)
			default:
				return root.GenPowerShellCompletionWithDesc(out)
			}
		}),
	}
}
