openapi: 3.1.0
info:
  title: segy
  version: "1"
  summary: Re-encrypts MIKEY-SAKKE keys across an agency's boundary.
  description: >-
    Every request needs a TLS client certificate that belongs to exactly one configured peer.
    A client acts only for that peer.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: https://localhost:8443
security:
  - peerCertificate: []
paths:
  /v1/rewrap:
    post:
      operationId: rewrap
      summary: Re-encrypt a GMK, MKFC or PCK for the far peer
      description: >-
        The message must be signed by an identity of the client's own peer. Key, key ID and RAND are
        kept. If one recipient is refused, all are. The crossing is in the audit log before the
        response is sent. A PCK's message is accepted once. A group key is also stored. Given a GKTP
        document, each GKTP crosses or is refused by itself; if none crosses, the answer is the first refusal.
      parameters:
        - {name: to, in: query, schema: {$ref: "#/components/schemas/To"}}
        - {name: initiator, in: query, schema: {$ref: "#/components/schemas/Initiator"}}
        - {name: responder, in: query, schema: {$ref: "#/components/schemas/Responder"}}
        - {name: group, in: query, schema: {$ref: "#/components/schemas/Group"}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [message]
              additionalProperties: false
              properties:
                message: {type: string, description: "The I_MESSAGE in base64 or hex, or a GKTP document."}
                to: {$ref: "#/components/schemas/To"}
                initiator: {$ref: "#/components/schemas/Initiator"}
                responder: {$ref: "#/components/schemas/Responder"}
                group: {$ref: "#/components/schemas/Group"}
          application/vnd.3gpp.MCPTT-GKTP+xml: {}
          "*/*":
            schema:
              description: The I_MESSAGE as binary, hex or base64, or in an a=key-mgmt:mikey line.
      responses:
        "200":
          description: The key has crossed.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Rewrapped"
                  - $ref: "#/components/schemas/RewrappedDocument"
        default: {$ref: "#/components/responses/Problem"}
  /v1/certificate:
    get:
      operationId: certificate
      summary: The pseudo-KMS certificate
      responses:
        "200":
          description: A KmsCertificate (TS 33.180 D.3.2) with IsSecurityGateway="true".
          content:
            application/xml: {}
        default: {$ref: "#/components/responses/Problem"}
  /xcap/org.openmobilealliance.groups/global/byGroupID/{group}/~~/group/list-service/{element}:
    parameters:
      - {name: group, in: path, required: true, schema: {type: string}, description: The constituent group.}
      - name: element
        in: path
        required: true
        schema: {type: string}
        examples: {usual: {value: 'mcpttgi:on-network-regrouped[@temporary-MCPTT-group-ID="sip:tmp1@police.example"]'}}
      - {name: X-3GPP-Asserted-Identity, in: header, schema: {type: string}, description: One of the peer's group servers.}
    post:
      operationId: regroup
      summary: A primary GMS's regroup check or notification
      requestBody:
        required: true
        content:
          application/vnd.3gpp.GMOP+xml: {}
      responses:
        "200": {description: "The check has consent, or the notification is on disk."}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: tearDown
      summary: End a regroup
      responses:
        "200": {description: The group is no longer part of the temporary group.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/files/{name}:
    get:
      operationId: file
      summary: A file that an MCData message has offered to this peer
      description: HEAD gives its length. Another peer's file, or one that has expired, is 404.
      parameters:
        - {name: name, in: path, required: true, schema: {type: string, pattern: "^[0-9a-f]{32}$"}}
      responses:
        "200":
          description: The file, under this peer's protection.
          content:
            application/octet-stream: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/monp:
    post:
      operationId: monp
      summary: Verify an off-network message's EAR, and give it the far peer's
      parameters:
        - {name: source, in: query, schema: {type: string}, description: "The sender, if there is no EAR."}
        - {name: target, in: query, schema: {type: string}, description: "The user or group, if there is no EAR."}
        - {name: member, in: query, schema: {type: string}, description: "The recipient, if the caller is the group's home."}
      requestBody:
        required: true
        description: A MONP message of up to 65,535 octets, with or without an EAR.
        content:
          application/octet-stream: {}
      responses:
        "200":
          description: The same message, with the far peer's EAR if it takes one.
          content:
            application/octet-stream: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/openapi.yaml:
    get:
      operationId: openapi
      summary: This document
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
        default: {$ref: "#/components/responses/Problem"}
  /keymanagement/identity/v1/init:
    post:
      operationId: kmsInit
      summary: The pseudo-KMS certificate, and any renewed TrK and InK
      security: [{peerCertificate: []}, {accessToken: []}]
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/certcache:
    post:
      operationId: kmsCertCache
      summary: Every certificate that the caller may know
      security: [{peerCertificate: []}, {accessToken: []}]
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/certcache/{cacheNum}:
    post:
      operationId: kmsCertCacheIfChanged
      summary: The same, or none if the cache number is the present one
      security: [{peerCertificate: []}, {accessToken: []}]
      parameters:
        - {name: cacheNum, in: path, required: true, schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/cert/{kmsUri}:
    post:
      operationId: kmsCert
      summary: One of those certificates
      security: [{peerCertificate: []}, {accessToken: []}]
      parameters:
        - {name: kmsUri, in: path, required: true, schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/cert/{kmsUri}/{time}:
    post:
      operationId: kmsCertAt
      summary: The one that is valid at an NTP time
      security: [{peerCertificate: []}, {accessToken: []}]
      parameters:
        - {name: kmsUri, in: path, required: true, schema: {type: string}}
        - {name: time, in: path, required: true, schema: {type: string, pattern: "^[0-9A-Fa-f]{16}$"}}
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/keyprov:
    post:
      operationId: kmsKeyProv
      summary: The caller's own key set, wrapped under its TrK
      security: [{peerCertificate: []}, {accessToken: []}]
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/keyprov/{uri}:
    post:
      operationId: kmsKeyProvFor
      summary: The same, naming the caller
      security: [{peerCertificate: []}, {accessToken: []}]
      parameters:
        - {name: uri, in: path, required: true, schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
  /keymanagement/identity/v1/keyprov/{uri}/{time}:
    post:
      operationId: kmsKeyProvAt
      summary: The same, for the key period of an NTP time
      security: [{peerCertificate: []}, {accessToken: []}]
      parameters:
        - {name: uri, in: path, required: true, schema: {type: string}}
        - {name: time, in: path, required: true, schema: {type: string, pattern: "^[0-9A-Fa-f]{16}$"}}
      requestBody: {$ref: "#/components/requestBodies/KmsRequest"}
      responses:
        default: {$ref: "#/components/responses/KmsResponse"}
components:
  requestBodies:
    KmsRequest:
      description: A KmsRequest or SignedKmsRequest (TS 33.180 D.2.2), of up to 64 KiB.
      content:
        application/xml: {}
  securitySchemes:
    accessToken: {type: http, scheme: bearer, bearerFormat: JWT}
    peerCertificate: {type: mutualTLS}
  schemas:
    To:
      type: array
      minItems: 1
      maxItems: 100000
      items: {type: string}
      description: The members to fan a group key out to. By default, the message's responder.
    Initiator:
      type: string
      description: The signer's URI, if the message hides it. It must agree with the message.
    Responder:
      type: string
      description: The responder's URI, if the message hides it. It must agree with the message.
    Group:
      type: string
      description: The group's URI, if the message lists none. It must agree with the message.
    Rewrapped:
      type: object
      required: [key_type, key_id, revoked, messages]
      properties:
        key_type: {enum: [GMK, MKFC, PCK]}
        key_id: {type: string, pattern: "^[0-9a-f]{8}$"}
        revoked: {type: boolean, description: Whether the messages revoke the key.}
        messages:
          type: array
          description: One for each recipient, in the order asked for.
          items:
            type: object
            required: [recipient, message]
            properties:
              recipient: {type: string}
              message: {type: string, contentEncoding: base64}
    RewrappedDocument:
      type: object
      required: [documents, refused]
      properties:
        documents:
          type: array
          description: One GKTP document for each recipient, with the keys that crossed.
          items:
            type: object
            required: [recipient, document]
            properties:
              recipient: {type: string}
              document: {type: string, contentMediaType: application/vnd.3gpp.MCPTT-GKTP+xml}
        refused:
          type: array
          description: One for each GKTP that did not cross. The detail names the element.
          items:
            type: object
            required: [reason, detail]
            properties:
              reason: {type: string}
              detail: {type: string}
  responses:
    KmsResponse:
      description: >-
        A KmsResponse or SignedKmsResponse (TS 33.180 D.2.3). With any status but 200 it holds a
        KmsError: 400 faulty request; 401 bad access token; 403 bad signature, or not entitled;
        404 no such certificate or operation; 405, 413, 429 and 503 as for the other paths.
      content:
        application/xml: {}
    Problem:
      description: >-
        400 malformed; 403 barred by policy; 404 unknown identity, group or path; 413 too large;
        422 the I_MESSAGE fails a check; 429 over the peer's rate, or busy; 503 HSM or store unavailable.
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail]
            properties:
              type: {type: string, format: uri}
              title: {type: string}
              status: {type: integer}
              detail: {type: string}
              reason:
                type: string
                description: The refusal's name, as in the audit log and the metrics.
                examples: [bad-signature, no-route, replayed, hsm-unavailable]
