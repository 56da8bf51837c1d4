ARG GO_IMAGE=golang:1.26-alpine
ARG RUNTIME_IMAGE=scratch

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /out/usr/local/bin/amf-mrl ./cmd/amf-mrl
# The certificates are for a Postgres that is reached with sslmode=verify-full.
RUN mkdir -p /out/etc/ssl/certs /out/tmp /empty \
    && cp /etc/ssl/certs/ca-certificates.crt /out/etc/ssl/certs/ \
    && chmod 1777 /out/tmp

FROM ${RUNTIME_IMAGE}
COPY --from=build /out/ /
# With no AMF_MRL_DB, the SQLite file goes here.
COPY --from=build --chown=65532:65532 /empty /data
WORKDIR /data
USER 65532:65532
# Inside a container loopback is unreachable; the published port decides who can connect.
ENV AMF_MRL_LISTEN=:8080
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --retries=3 --start-period=2m CMD ["/usr/local/bin/amf-mrl", "health"]
ENTRYPOINT ["/usr/local/bin/amf-mrl"]
CMD ["serve"]
