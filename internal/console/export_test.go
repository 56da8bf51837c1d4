package console

// What the tests of package console_test need from inside.
var (
	Seal    = seal
	OwnPage = ownPage
)

const SessionCookie = sessionCookie

// Patterns lists the routes.
func Patterns() (patterns []string) {
	for _, r := range new(Console).routes() {
		patterns = append(patterns, r.pattern)
	}
	return patterns
}
