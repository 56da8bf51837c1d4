package encode

// Finding is something odd in a well-formed list, or something in its bytes that the decoded
// list does not hold.
type Finding struct {
	Code   FindingCode `json:"code"`
	Path   string      `json:"path"` // a JSON pointer into the list's JSON form; "" is the whole list
	Detail string      `json:"detail"`
}

// FindingCode is the stable name of a kind of [Finding].
type FindingCode string

// Findings that validation would refuse.
const (
	FindingInvalidPLMN   FindingCode = "INVALID_PLMN"        // digits that are not decimal
	FindingDuplicatePLMN FindingCode = "DUPLICATE_PLMN"      // a network twice in one part
	FindingUnlistedPLMN  FindingCode = "UNLISTED_PLMN"       // a core-type item for a PLMN that the list lacks
	FindingMisplaced     FindingCode = "MISPLACED_EXTENSION" // additional RATs beside an extended item
)

// Findings about the bytes.
const (
	FindingReservedBits      FindingCode = "RESERVED_BITS"          // a bit is set that stands for no RAT
	FindingBitmapSize        FindingCode = "BITMAP_SIZE"            // a bitmap of a size that the ASN.1 does not name
	FindingUnknownValue      FindingCode = "UNKNOWN_VALUE"          // an unknown extension value of an ENUMERATED
	FindingUnknownAddition   FindingCode = "UNKNOWN_ADDITION"       // fields after a SEQUENCE's extension marker
	FindingUnknownExtension  FindingCode = "UNKNOWN_EXTENSION"      // an unknown id marked ignore or notify
	FindingRepeatedExtension FindingCode = "REPEATED_EXTENSION"     // an id twice in one container; the first counts
	FindingCriticality       FindingCode = "UNEXPECTED_CRITICALITY" // a known extension, marked otherwise than specified
	FindingPadding           FindingCode = "NONZERO_PADDING"        // a padding bit is 1
	FindingTooMany           FindingCode = "TOO_MANY_FINDINGS"      // counts the findings that were left out
)
