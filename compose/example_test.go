package compose_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

func ExampleEvaluator_List() {
	var sub subscription.Subscription
	err := json.Unmarshal([]byte(`{"supi": "imsi-001010000000001", "plmns": {"001-01": {
		"ratRestrictions": ["EUTRA", "NR_REDCAP"], "forbiddenAreas": [{"tacs": ["000010"]}]}}}`), &sub)
	if err != nil {
		log.Fatal(err)
	}
	if err := sub.Validate(); err != nil {
		log.Fatal(err)
	}
	policy, err := compose.Compile(compose.Policy{}) // once, for every request
	if err != nil {
		log.Fatal(err)
	}

	var ctx compose.Context
	ctx.ServingPLMN, _ = ident.ParseNetwork("001-01")
	result, err := policy.List(sub, nil, ctx)
	if err != nil {
		log.Fatal(err)
	}
	value, err := result.List.Append(nil, ctx.Format())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("to the gNB: %x\n", value)
	fmt.Printf("to the UE:  %x\n", result.NAS.ServiceAreaList)
	fmt.Println("unenforced:", result.Unenforced[0].Code)
	// Output:
	// to the gNB: 3000f1100000f110400000f1100000000010
	// to the UE:  27046000f110
	// unenforced: RAT
}

func ExampleEvaluator_Check() {
	policy, err := compose.Compile(compose.Policy{})
	if err != nil {
		log.Fatal(err)
	}
	sub := subscription.Subscription{
		SUPI:  "imsi-001010000000001",
		PLMNs: subscription.Entries{ident.AnyNetwork: {RATRestrictions: []ident.RAT{ident.NRGEO}}},
	}
	access := compose.Access{RAT: ident.NRGEO, Procedure: compose.Handover}
	access.ServingPLMN, _ = ident.ParseNetwork("001-01")
	access.TACs, _ = ident.ParseTACList("000001")

	decision, err := policy.Check(sub, nil, access)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decision.Verdict, decision.Reason, decision.Cause5GMM, decision.NGAPCause)
	// Output: REJECTED RAT 15 ho-target-not-allowed
}
