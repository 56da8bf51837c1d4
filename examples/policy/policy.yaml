# Codes need no quotes: 000010 and 001-01 stay as typed. Only the key "*" does.
networks:
  001-01:
    equivalents: [001-02]
    tacs: [000001-000040]
    ratAreas:
      NBIOT:
        - tacs: [000030]

areas:
  harbour:
    001-01: [000010, 000011]

rules:
  - name: partner-without-5gc
    match: {supiPrefixes: [imsi-99970], roaming: true}
    plmns:
      "*": {coreNetworkTypeRestrictions: [5GC]}

  - name: no-unlicensed-in-harbour
    match:
      location: [{areaCode: harbour}]
    plmns:
      001-01: {ratRestrictions: [NR_U]}
