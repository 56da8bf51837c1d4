ARG GO_IMAGE=golang:1.26-alpine
# The health check in docker-compose.yml needs this image to have wget.
ARG RUNTIME_IMAGE=alpine:3.22

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /out/amf-mrl ./cmd/amf-mrl \
    && mkdir /out/data

FROM ${RUNTIME_IMAGE}
COPY --from=build /out/amf-mrl /usr/local/bin/amf-mrl
# With no AMF_MRL_DB, the SQLite file goes here.
COPY --from=build --chown=65532:65532 /out/data /data
WORKDIR /data
USER 65532:65532
# Inside a container loopback is unreachable; the published port decides who can connect.
ENV AMF_MRL_LISTEN=:8080
EXPOSE 8080
ENTRYPOINT ["/usr/local/bin/amf-mrl"]
CMD ["serve"]
