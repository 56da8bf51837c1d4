openapi: 3.1.0
info:
  title: amf-mrl
  version: "1"
  summary: Mobility restrictions of 5G subscribers, as encoded lists for an AMF or MME.
  description: |
    Everything under `/v1` needs a bearer token; `x-roles` names the roles that may call an operation.
    A body is one JSON object of at most 8 MiB, whatever its Content-Type. Unknown fields, repeated keys,
    and unknown or repeated query parameters are refused. Errors are the problem details of TS 29.571.
servers:
  - url: /
security:
  - bearer: []
tags:
  - {name: lists, description: Restriction lists for a subscriber in a serving network.}
  - {name: codec, description: Between a list's JSON form and its bytes.}
  - {name: records, description: "Subscriptions, profiles and the policy."}
  - {name: tokens, description: Bearer tokens.}
  - {name: service, description: Probes and this document.}

paths:
  /v1/subscriptions/{supi}/restriction-list:
    parameters:
      - $ref: "#/components/parameters/supi"
    get:
      operationId: getRestrictionList
      summary: Compose a subscriber's list
      tags: [lists]
      x-roles: [amf, viewer, admin]
      parameters:
        - {name: servingPlmn, in: query, required: true, description: The serving PLMN or SNPN., schema: {type: string}, example: 001-01}
        - {name: protocol, in: query, schema: {$ref: "#/components/schemas/Protocol"}}
        - {name: tac, in: query, description: Where the UE is., schema: {$ref: "#/components/schemas/TacInput"}}
        - name: visitedTacs
          in: query
          description: The TACs that count towards a service area's maximum, oldest first.
          explode: false
          schema: {type: array, items: {$ref: "#/components/schemas/TacInput"}}
        - {name: lastPlmn, in: query, description: The last E-UTRAN or NG-RAN PLMN., schema: {type: string}}
        - {name: emergency, in: query, description: The UE is emergency-registered., schema: {type: boolean}}
        - {name: disasterRoaming, in: query, description: The UE registers for disaster roaming., schema: {type: boolean}}
        - {name: at, in: query, description: The time for timed CAGs; by default the present., schema: {type: string, format: date-time}}
        - {name: release, in: query, description: Not supported; gives a 400., schema: {type: integer}}
        - {name: explain, in: query, description: Not supported; gives a 400., schema: {type: boolean}}
        - $ref: "#/components/parameters/draft"
        - $ref: "#/components/parameters/draftId"
        - $ref: "#/components/parameters/minRevision"
      responses:
        "200": {$ref: "#/components/responses/List"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: postRestrictionList
      summary: Compose a subscriber's list, with the context as the body
      tags: [lists]
      x-roles: [amf, viewer, admin]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Context"}
      responses:
        "200": {$ref: "#/components/responses/List"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/compose:
    post:
      operationId: compose
      summary: Compose a list from the records in the request, storing nothing
      tags: [lists]
      x-roles: [amf, viewer, admin]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ComposeRequest"}
      responses:
        "200": {$ref: "#/components/responses/List"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/subscriptions/{supi}/access-check:
    parameters:
      - $ref: "#/components/parameters/supi"
    post:
      operationId: checkSubscriberAccess
      summary: Not supported; gives a 400
      tags: [lists]
      x-roles: [amf, viewer, admin]
      responses:
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}

  /v1/access-check:
    post:
      operationId: checkAccess
      summary: Not supported; gives a 400
      tags: [lists]
      x-roles: [amf, viewer, admin]
      responses:
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}

  /v1/encode/{protocol}:
    parameters:
      - $ref: "#/components/parameters/protocol"
    post:
      operationId: encode
      summary: Validate a list and encode it
      tags: [codec]
      x-roles: [amf, viewer, admin]
      parameters:
        - $ref: "#/components/parameters/draft"
        - $ref: "#/components/parameters/draftId"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ie]
              additionalProperties: false
              properties:
                ie: {$ref: "#/components/schemas/Ie"}
      responses:
        "200":
          description: The IE's value.
          content:
            application/json:
              schema:
                type: object
                required: [hex]
                additionalProperties: false
                properties:
                  hex: {$ref: "#/components/schemas/Hex"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}

  /v1/decode/{protocol}:
    parameters:
      - $ref: "#/components/parameters/protocol"
    post:
      operationId: decode
      summary: Decode a list
      tags: [codec]
      x-roles: [amf, viewer, admin]
      parameters:
        - $ref: "#/components/parameters/draft"
        - $ref: "#/components/parameters/draftId"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [hex]
              additionalProperties: false
              properties:
                hex: {type: string, description: "The IE's value, in either case; spaces, colons and 0x are passed over."}
      responses:
        "200":
          description: The list, and what is odd about it.
          content:
            application/json:
              schema:
                type: object
                required: [ie]
                additionalProperties: false
                properties:
                  ie: {$ref: "#/components/schemas/Ie"}
                  findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "500": {$ref: "#/components/responses/Failure"}

  /v1/subscriptions:
    get:
      operationId: listSubscriptions
      summary: Page through the subscriptions, in order of SUPI
      tags: [records]
      x-roles: [viewer, admin]
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - {name: prefix, in: query, description: The start of the SUPI; bare digits start an IMSI., schema: {type: string}}
        - {name: profile, in: query, description: Only those on this profile., schema: {$ref: "#/components/schemas/Name"}}
      responses:
        "200":
          description: A page. The last one has no nextCursor.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                additionalProperties: false
                properties:
                  items:
                    type: array
                    items: {$ref: "#/components/schemas/Subscription", unevaluatedProperties: false}
                  nextCursor: {type: string}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/subscriptions/{supi}:
    parameters:
      - $ref: "#/components/parameters/supi"
    get:
      operationId: getSubscription
      summary: Read a subscription
      tags: [records]
      x-roles: [viewer, admin]
      parameters:
        - $ref: "#/components/parameters/minRevision"
        - $ref: "#/components/parameters/ifMatch"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200":
          description: The subscription, as a PUT takes it.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            X-Revision: {$ref: "#/components/headers/Revision"}
            X-Stale: {$ref: "#/components/headers/Stale"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Subscription", unevaluatedProperties: false}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putSubscription
      summary: Create or replace a subscription
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
        - $ref: "#/components/parameters/ifAbsent"
      requestBody:
        required: true
        description: Its supi may be left out, and must otherwise agree with the path.
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Subscription", unevaluatedProperties: false}
      responses:
        "200": {$ref: "#/components/responses/StoredSubscription"}
        "201": {$ref: "#/components/responses/StoredSubscription"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchSubscription
      summary: Change a part of a subscription
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
      requestBody:
        required: true
        description: A merge patch (RFC 7396) of the subscription. A null removes a field, and a list is replaced whole.
        content:
          application/merge-patch+json:
            schema: {type: object}
      responses:
        "200": {$ref: "#/components/responses/StoredSubscription"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteSubscription
      summary: Delete a subscription
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/profiles:
    get:
      operationId: listProfiles
      summary: Page through the profiles, in order of name
      tags: [records]
      x-roles: [viewer, admin]
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: A page. The last one has no nextCursor.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                additionalProperties: false
                properties:
                  items:
                    type: array
                    items: {$ref: "#/components/schemas/NamedProfile", unevaluatedProperties: false}
                  nextCursor: {type: string}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/profiles/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {$ref: "#/components/schemas/Name"}}
    get:
      operationId: getProfile
      summary: Read a profile
      tags: [records]
      x-roles: [viewer, admin]
      parameters:
        - $ref: "#/components/parameters/minRevision"
        - $ref: "#/components/parameters/ifMatch"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200":
          description: The profile, as a PUT takes it.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            X-Revision: {$ref: "#/components/headers/Revision"}
            X-Stale: {$ref: "#/components/headers/Stale"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Profile", unevaluatedProperties: false}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putProfile
      summary: Create or replace a profile
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
        - $ref: "#/components/parameters/ifAbsent"
      requestBody:
        required: true
        description: Its name may be left out, and must otherwise agree with the path.
        content:
          application/json:
            schema: {$ref: "#/components/schemas/NamedProfile", unevaluatedProperties: false}
      responses:
        "200": {$ref: "#/components/responses/StoredProfile"}
        "201": {$ref: "#/components/responses/StoredProfile"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    patch:
      operationId: patchProfile
      summary: Change a part of a profile
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
      requestBody:
        required: true
        description: A merge patch (RFC 7396) of the profile. A null removes a field, and a list is replaced whole.
        content:
          application/merge-patch+json:
            schema: {type: object}
      responses:
        "200": {$ref: "#/components/responses/StoredProfile"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      operationId: deleteProfile
      summary: Delete a profile
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/InUse"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/policy:
    get:
      operationId: getPolicy
      summary: Read the policy
      tags: [records]
      x-roles: [viewer, admin]
      parameters:
        - $ref: "#/components/parameters/minRevision"
        - $ref: "#/components/parameters/ifMatch"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200":
          description: The policy, as a PUT takes it.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            X-Revision: {$ref: "#/components/headers/Revision"}
            X-Stale: {$ref: "#/components/headers/Stale"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Policy", unevaluatedProperties: false}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putPolicy
      summary: Replace the policy
      tags: [records]
      x-roles: [admin]
      parameters:
        - $ref: "#/components/parameters/ifMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Policy", unevaluatedProperties: false}
      responses:
        "200": {$ref: "#/components/responses/StoredPolicy"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/InUse"}
        "412": {$ref: "#/components/responses/PreconditionFailed"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/tokens:
    get:
      operationId: listTokens
      summary: List every token, revoked ones included
      tags: [tokens]
      x-roles: [admin]
      responses:
        "200":
          description: The tokens, without their secrets.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                additionalProperties: false
                properties:
                  items:
                    type: array
                    items: {$ref: "#/components/schemas/Token", unevaluatedProperties: false}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: createToken
      summary: Create a token
      tags: [tokens]
      x-roles: [admin]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, role]
              additionalProperties: false
              properties:
                name: {type: string, minLength: 1, maxLength: 100}
                role: {$ref: "#/components/schemas/Role"}
      responses:
        "201":
          description: The token. Its secret is shown only here.
          headers:
            X-Revision: {$ref: "#/components/headers/Revision"}
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Token"
                required: [token]
                unevaluatedProperties: false
                properties:
                  token: {type: string, description: The secret to send as the bearer token.}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/tokens/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/TokenId"}}
    delete:
      operationId: revokeToken
      summary: Revoke a token
      tags: [tokens]
      x-roles: [admin]
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "500": {$ref: "#/components/responses/Failure"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /healthz:
    get:
      operationId: health
      summary: Whether the process runs
      tags: [service]
      security: []
      responses:
        "200":
          description: It does, whatever the state of the database.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                additionalProperties: false
                properties:
                  status: {const: ok}
                  version: {type: string}

  /readyz:
    get:
      operationId: ready
      summary: Whether this server can answer for lists
      tags: [service]
      security: []
      responses:
        "200":
          description: It can.
          headers:
            X-Revision: {$ref: "#/components/headers/Revision"}
            X-Stale: {$ref: "#/components/headers/Stale"}
          content:
            application/json:
              schema:
                type: object
                required: [status, revision, stale]
                additionalProperties: false
                properties:
                  status: {const: ready}
                  revision: {$ref: "#/components/schemas/Revision"}
                  stale: {type: boolean}
        "503": {$ref: "#/components/responses/Unavailable"}

  /openapi.yaml:
    get:
      operationId: openApi
      summary: This document
      tags: [service]
      security: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml: {}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}

  parameters:
    supi:
      name: supi
      in: path
      required: true
      description: A SUPI, percent-encoded, or an IMSI's bare digits.
      schema: {type: string}
      example: imsi-001010000000001
    protocol: {name: protocol, in: path, required: true, schema: {$ref: "#/components/schemas/Protocol"}}
    minRevision:
      name: minRevision
      in: query
      description: Answer from this revision or a later one; wait up to 2 seconds for it, then give a 503.
      schema: {$ref: "#/components/schemas/Revision"}
    draft: {name: draft, in: query, description: Not supported; gives a 400., schema: {type: string}}
    draftId: {name: draftId, in: query, description: Not supported; gives a 400., schema: {type: integer}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    cursor: {name: cursor, in: query, description: The nextCursor of the page before., schema: {type: string}}
    ifMatch:
      name: If-Match
      in: header
      description: ETags, one of which the record must have; or `*`, for any record that exists.
      schema: {type: string}
    ifNoneMatch: {name: If-None-Match, in: header, description: ETags that the caller has already., schema: {type: string}}
    ifAbsent: {name: If-None-Match, in: header, description: "Only create, never replace.", schema: {const: "*"}}

  headers:
    Revision:
      description: The store's revision that the answer comes from, or that the write made.
      required: true
      schema: {$ref: "#/components/schemas/Revision"}
    ETag: {description: A hash of the record's content., required: true, schema: {type: string}}
    Stale: {description: The answer comes from memory while the database can't be reached., schema: {const: "true"}}

  responses:
    List:
      description: The list.
      headers:
        X-Revision:
          description: The store's revision that the answer comes from, if it uses stored records.
          schema: {$ref: "#/components/schemas/Revision"}
        X-Stale: {$ref: "#/components/headers/Stale"}
        X-Unenforced: {description: "The unenforced codes, if there are any.", schema: {type: string}}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Answer"}
        application/octet-stream: {}
    StoredSubscription:
      description: The subscription as it is stored, with warnings about what looks like a slip.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        X-Revision: {$ref: "#/components/headers/Revision"}
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/Subscription"
            unevaluatedProperties: false
            properties:
              warnings: {$ref: "#/components/schemas/Params"}
    StoredProfile:
      description: The profile as it is stored, with warnings about what looks like a slip.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        X-Revision: {$ref: "#/components/headers/Revision"}
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/Profile"
            unevaluatedProperties: false
            properties:
              warnings: {$ref: "#/components/schemas/Params"}
    StoredPolicy:
      description: The policy as it is stored, with warnings about what looks like a slip.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        X-Revision: {$ref: "#/components/headers/Revision"}
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/Policy"
            unevaluatedProperties: false
            properties:
              warnings: {$ref: "#/components/schemas/Params"}
    NotModified:
      description: The record has an ETag that If-None-Match names.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        X-Revision: {$ref: "#/components/headers/Revision"}
        X-Stale: {$ref: "#/components/headers/Stale"}
    Deleted:
      description: Done.
      headers:
        X-Revision: {$ref: "#/components/headers/Revision"}
    BadRequest:
      description: The request is malformed, or asks for something that is not supported.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unauthorized:
      description: The token is missing, unknown or revoked.
      headers:
        WWW-Authenticate: {required: true, schema: {type: string}}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Forbidden:
      description: The token's role may not do this.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    NotFound:
      description: There is no such record.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    InUse:
      description: The write would remove a profile or an area that is in use.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    PreconditionFailed:
      description: The record is not as If-Match or If-None-Match requires.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    TooLarge:
      description: The body is larger than the limit.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unprocessable:
      description: The request is well-formed, but passes a limit, names a missing record, or is refused by the policy.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Failure:
      description: A fault in the server; its log has the cause.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unavailable:
      description: The database is away, the copy in memory is too old, or minRevision was not reached.
      headers:
        Retry-After: {description: Seconds., required: true, schema: {type: integer}}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}

  schemas:
    Revision: {type: integer, format: int64, minimum: 0}
    Protocol: {type: string, enum: [ngap, xnap, s1ap, x2ap], default: ngap}
    Hex: {type: string, pattern: "^([0-9a-f]{2})+$", description: The IE's value in aligned PER.}
    Name: {type: string, minLength: 1, description: The name of a profile or an area.}
    Supi:
      type: string
      pattern: "^((imsi|nai|gci|gli)-.+|[0-9]+)$"
      description: An IMSI's bare digits are read too.
      examples: [imsi-001010000000001]
    Plmn:
      type: string
      pattern: "^[0-9A-Fa-f]{3}-[0-9A-Fa-f]{2,3}$"
      description: MCC-MNC. Only a decoded list can have digits above 9, and then has a finding.
      examples: [001-01]
    Network:
      description: A PLMN or an SNPN, written out as `001-01` or `001-01-000007ED9D5`.
      oneOf:
        - {type: string, pattern: "^[0-9]{3}-?[0-9]{2,3}(-(0[xX])?[0-9A-Fa-f]{1,11})?$"}
        - type: object
          required: [mcc, mnc]
          additionalProperties: false
          properties:
            mcc: {type: string, pattern: "^[0-9]{3}$"}
            mnc: {type: string, pattern: "^[0-9]{2,3}$"}
            nid: {type: string}
    Networks: {type: array, items: {$ref: "#/components/schemas/Network"}}
    Tac: {type: string, pattern: "^[0-9A-F]{6}$"}
    TwoOctets: {type: string, pattern: "^[0-9A-F]{4}$", description: An EPS TAC or a LAC.}
    CagId: {type: string, pattern: "^[0-9A-F]{8}$"}
    Nid: {type: string, pattern: "^[0-9A-F]{11}$"}
    HexInput: {type: string, pattern: "^(0[xX])?[0-9A-Fa-f]+$"}
    TacInput:
      type: string
      pattern: "^([0-9A-Fa-f]{4}|[0-9A-Fa-f]{6}|0[xX][0-9A-Fa-f]+)$"
      description: 6 or 4 hex digits, or any number of them after `0x`. A bare `10` is refused as ambiguous.
    Tacs:
      type: array
      description: TACs, and ranges of them.
      items: {type: string, pattern: "^(0[xX])?[0-9A-Fa-f]+(-(0[xX])?[0-9A-Fa-f]+)?$"}
      examples: [["000001", 000010-00001F]]
    Rats:
      type: array
      description: RatType names of TS 29.571, and CDMA2000. Either case is read.
      items: {type: string}
      examples: [[EUTRA, NR_GEO]]
    CoreType: {type: string, enum: [EPC, 5GC]}

    Areas:
      type: array
      items:
        type: object
        description: TACs, the name of one of the policy's areas, or both.
        additionalProperties: false
        properties:
          tacs: {$ref: "#/components/schemas/Tacs"}
          areaCode: {$ref: "#/components/schemas/Name"}
    ServiceAreaRestriction:
      type: object
      description: As in TS 29.571.
      additionalProperties: false
      properties:
        restrictionType: {type: string, enum: [ALLOWED_AREAS, NOT_ALLOWED_AREAS]}
        areas: {$ref: "#/components/schemas/Areas"}
        maxNumOfTAs: {type: integer, minimum: 0}
        maxNumOfTAsForNotAllowedAreas: {type: integer, minimum: 0}
    Restrictions:
      type: object
      description: What is barred in one network. A field that is present, even empty or false, overrides the layers below.
      additionalProperties: false
      properties:
        ratRestrictions: {$ref: "#/components/schemas/Rats"}
        primaryRatRestrictions: {$ref: "#/components/schemas/Rats"}
        secondaryRatRestrictions: {$ref: "#/components/schemas/Rats"}
        forbiddenAreas: {$ref: "#/components/schemas/Areas"}
        serviceAreaRestriction: {$ref: "#/components/schemas/ServiceAreaRestriction"}
        coreNetworkTypeRestrictions: {type: array, items: {$ref: "#/components/schemas/CoreType"}}
        accessTypeRestrictions: {type: array, items: {type: string, enum: [3GPP_ACCESS, NON_3GPP_ACCESS]}}
        allowedCagList: {type: array, items: {$ref: "#/components/schemas/HexInput"}}
        cagOnlyIndicator: {type: boolean}
        timedCags:
          type: array
          items:
            type: object
            required: [cagId]
            additionalProperties: false
            properties:
              cagId: {$ref: "#/components/schemas/HexInput"}
              start: {type: string, format: date-time}
              end: {type: string, format: date-time}
        epsForbiddenAreas: {$ref: "#/components/schemas/Areas"}
        forbiddenLacs: {type: array, items: {type: string}}
        barred: {type: boolean}
    Entries:
      type: object
      description: Restrictions by network. The key `*` stands for every network, and can't hold TACs, LACs or CAG IDs.
      additionalProperties: {$ref: "#/components/schemas/Restrictions"}
    Subscription:
      type: object
      properties:
        supi: {$ref: "#/components/schemas/Supi"}
        profile: {$ref: "#/components/schemas/Name"}
        mpsPriority: {type: boolean}
        mcsPriority: {type: boolean}
        plmns: {$ref: "#/components/schemas/Entries"}
    Profile:
      type: object
      properties:
        plmns: {$ref: "#/components/schemas/Entries"}
    NamedProfile:
      $ref: "#/components/schemas/Profile"
      properties:
        name: {$ref: "#/components/schemas/Name"}
    Policy:
      type: object
      properties:
        networks:
          type: object
          additionalProperties: {$ref: "#/components/schemas/NetworkPolicy"}
        areas:
          type: object
          description: For each name, its TACs by network.
          additionalProperties:
            type: object
            additionalProperties: {$ref: "#/components/schemas/Tacs"}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        exemptions:
          type: object
          additionalProperties: false
          properties:
            mps: {$ref: "#/components/schemas/Exemption"}
            mcs: {$ref: "#/components/schemas/Exemption"}
        strict: {type: boolean, description: A list with anything unenforced is a 422.}
    NetworkPolicy:
      type: object
      additionalProperties: false
      properties:
        equivalents: {$ref: "#/components/schemas/Networks"}
        tacs: {$ref: "#/components/schemas/Tacs", description: Every TAC that the network has.}
        ratAreas:
          type: object
          description: For each RAT, the areas that are deployed for it alone.
          additionalProperties: {$ref: "#/components/schemas/Areas"}
        disaster:
          type: object
          additionalProperties: false
          properties:
            areas: {$ref: "#/components/schemas/Areas"}
            homePlmns: {$ref: "#/components/schemas/Networks"}
    Rule:
      type: object
      description: Adds restrictions for every request that meets all its conditions.
      additionalProperties: false
      properties:
        name: {type: string}
        match:
          type: object
          additionalProperties: false
          properties:
            supiPrefixes: {type: array, items: {type: string}}
            servingPlmns: {$ref: "#/components/schemas/Networks"}
            profiles: {type: array, items: {$ref: "#/components/schemas/Name"}}
            roaming: {type: boolean}
            location: {$ref: "#/components/schemas/Areas"}
        plmns: {$ref: "#/components/schemas/Entries"}
    Exemption: {type: string, enum: [NONE, SERVICE_AREA, ALL], default: SERVICE_AREA}

    Context:
      type: object
      required: [servingPlmn]
      additionalProperties: false
      properties:
        servingPlmn: {$ref: "#/components/schemas/Network"}
        protocol: {$ref: "#/components/schemas/Protocol"}
        tac: {$ref: "#/components/schemas/TacInput"}
        visitedTacs: {$ref: "#/components/schemas/Tacs"}
        lastPlmn: {$ref: "#/components/schemas/Network"}
        emergency: {type: boolean}
        disasterRoaming: {type: boolean}
        pcfServiceArea: {$ref: "#/components/schemas/ServiceAreaRestriction"}
        at: {type: string, format: date-time}
        minRevision: {$ref: "#/components/schemas/Revision"}
        release: {type: integer, description: Not supported; gives a 400.}
        draft: {type: string, description: Not supported; gives a 400.}
        draftId: {type: integer, description: Not supported; gives a 400.}
        explain: {type: boolean, description: Not supported; gives a 400.}
    ComposeRequest:
      type: object
      description: The profile stands for the one that the subscription names. A profile or policy left out is the stored one.
      required: [subscription, context]
      additionalProperties: false
      properties:
        subscription: {$ref: "#/components/schemas/Subscription", unevaluatedProperties: false}
        profile: {$ref: "#/components/schemas/Profile", unevaluatedProperties: false}
        policy: {$ref: "#/components/schemas/Policy", unevaluatedProperties: false}
        context: {$ref: "#/components/schemas/Context"}
    Answer:
      type: object
      required: [protocol, ie, hex]
      additionalProperties: false
      properties:
        protocol: {$ref: "#/components/schemas/Protocol"}
        revision: {$ref: "#/components/schemas/Revision"}
        ie: {$ref: "#/components/schemas/Ie"}
        hex: {$ref: "#/components/schemas/Hex"}
        unenforced: {$ref: "#/components/schemas/Unenforced"}
        notes: {type: array, items: {type: string}}
        validUntil: {type: string, format: date-time, description: When a timed CAG next starts or ends.}
    Unenforced:
      type: array
      description: What the subscriber is barred from, but the list can't say.
      items:
        type: object
        required: [code, plmn, detail]
        additionalProperties: false
        properties:
          code: {type: string, enum: [PLMN, RAT, FORBIDDEN_AREA, SERVICE_AREA, CORE_NETWORK, CAG, SNPN, LOCATION]}
          plmn: {$ref: "#/components/schemas/Network"}
          detail: {type: string}

    Ie:
      description: A list's JSON form. Empty lists and false flags are left out; RATs are in bit order.
      anyOf:
        - $ref: "#/components/schemas/MobilityRestrictionList"
        - $ref: "#/components/schemas/HandoverRestrictionList"
    MobilityRestrictionList:
      type: object
      description: For NGAP (TS 38.413 9.3.1.85) and XnAP (TS 38.423 9.2.3.53).
      required: [servingPlmn]
      additionalProperties: false
      properties:
        servingPlmn: {$ref: "#/components/schemas/Plmn"}
        equivalentPlmns: {type: array, maxItems: 15, items: {$ref: "#/components/schemas/Plmn"}}
        ratRestrictions:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              restricted: {$ref: "#/components/schemas/Rats"}
              extended:
                type: object
                additionalProperties: false
                properties:
                  primary: {$ref: "#/components/schemas/Rats"}
                  secondary: {$ref: "#/components/schemas/Rats"}
        forbiddenAreas:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              tacs: {type: array, maxItems: 4096, items: {$ref: "#/components/schemas/Tac"}}
        serviceAreas:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              allowedTacs: {type: array, maxItems: 16, items: {$ref: "#/components/schemas/Tac"}}
              notAllowedTacs: {type: array, maxItems: 16, items: {$ref: "#/components/schemas/Tac"}}
        lastEutranPlmn: {$ref: "#/components/schemas/Plmn"}
        servingEpcForbidden: {type: boolean}
        cnTypeRestrictions: {$ref: "#/components/schemas/CnTypeRestrictions", maxItems: 15}
        snpn:
          type: object
          required: [servingNid]
          additionalProperties: false
          properties:
            servingNid: {$ref: "#/components/schemas/Nid"}
            equivalents:
              type: array
              maxItems: 15
              items:
                type: object
                required: [plmn, nid]
                additionalProperties: false
                properties:
                  plmn: {$ref: "#/components/schemas/Plmn"}
                  nid: {$ref: "#/components/schemas/Nid"}
        pniNpn:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              cagOnly: {type: boolean}
              cagIds: {type: array, maxItems: 256, items: {$ref: "#/components/schemas/CagId"}}
    HandoverRestrictionList:
      type: object
      description: For S1AP (TS 36.413 9.2.1.22) and X2AP (TS 36.423 9.2.3).
      required: [servingPlmn]
      additionalProperties: false
      properties:
        servingPlmn: {$ref: "#/components/schemas/Plmn"}
        equivalentPlmns: {type: array, maxItems: 15, items: {$ref: "#/components/schemas/Plmn"}}
        forbiddenTas:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              tacs: {type: array, maxItems: 4096, items: {$ref: "#/components/schemas/TwoOctets"}}
        forbiddenLas:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              lacs: {type: array, maxItems: 4096, items: {$ref: "#/components/schemas/TwoOctets"}}
        forbiddenInterRats: {type: string, enum: [ALL, GERAN, UTRAN, CDMA2000, GERAN_AND_UTRAN, CDMA2000_AND_UTRAN]}
        nrSecondaryRestricted: {type: boolean}
        unlicensedRestricted: {type: boolean}
        nrIn5gsRestricted: {type: boolean}
        cnTypeRestrictions: {$ref: "#/components/schemas/CnTypeRestrictions", maxItems: 16}
        lastNgRanPlmn: {$ref: "#/components/schemas/Plmn"}
        ratRestrictions:
          type: array
          maxItems: 16
          items:
            type: object
            required: [plmn]
            additionalProperties: false
            properties:
              plmn: {$ref: "#/components/schemas/Plmn"}
              restricted: {$ref: "#/components/schemas/Rats"}
    CnTypeRestrictions:
      type: array
      items:
        type: object
        required: [plmn, forbidden]
        additionalProperties: false
        properties:
          plmn: {$ref: "#/components/schemas/Plmn"}
          forbidden: {$ref: "#/components/schemas/CoreType"}
    Finding:
      type: object
      description: Something well-formed but odd in a decoded list.
      required: [code, path, detail]
      additionalProperties: false
      properties:
        code: {type: string, pattern: "^[A-Z_]+$", examples: [DUPLICATE_PLMN]}
        path: {type: string, description: A JSON pointer into the list's JSON form.}
        detail: {type: string}

    Role: {type: string, enum: [amf, viewer, admin]}
    TokenId: {type: string}
    Token:
      type: object
      required: [id, name, role, createdAt]
      properties:
        id: {$ref: "#/components/schemas/TokenId"}
        name: {type: string}
        role: {$ref: "#/components/schemas/Role"}
        createdAt: {type: string, format: date-time}
        revokedAt: {type: string, format: date-time}

    Params:
      type: array
      items:
        type: object
        required: [param, reason]
        additionalProperties: false
        properties:
          param:
            type: string
            description: A JSON pointer into the body, `query name`, `header Name`, or `{name}` for a part of the path.
          reason: {type: string}
    Problem:
      type: object
      description: ProblemDetails of TS 29.571.
      required: [status, title, detail, cause]
      additionalProperties: false
      properties:
        status: {type: integer}
        title: {type: string}
        detail: {type: string}
        cause: {type: string, pattern: "^[A-Z_]+$", description: "Stable, for programs to act on.", examples: [USER_NOT_FOUND]}
        invalidParams: {$ref: "#/components/schemas/Params", maxItems: 100}
        unenforced: {$ref: "#/components/schemas/Unenforced"}
