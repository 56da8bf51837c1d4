# amf-mrl on Postgres. There is no default password, and Postgres refuses to start without one:
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose up --build
#
# The first start prints an admin token, unless AMF_MRL_ADMIN_TOKEN is set.
services:
  amf-mrl:
    build:
      context: .
      args:
        GO_IMAGE: ${GO_IMAGE:-golang:1.26-alpine}
        RUNTIME_IMAGE: ${RUNTIME_IMAGE:-alpine:3.22}
    environment:
      AMF_MRL_DB: postgres://amf_mrl@postgres:5432/amf_mrl?sslmode=disable
      # Outside the URL, so that the password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD}
      AMF_MRL_ADMIN_TOKEN: ${AMF_MRL_ADMIN_TOKEN:-}
      AMF_MRL_DEMO: ${AMF_MRL_DEMO:-false}
    ports:
      - "127.0.0.1:${AMF_MRL_PORT:-8080}:8080"
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8080/readyz"]
      interval: 5s
      timeout: 3s
      retries: 5
      start_period: 30s
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 20s
    restart: unless-stopped

  postgres:
    image: ${POSTGRES_IMAGE:-postgres:17-alpine}
    environment:
      POSTGRES_USER: amf_mrl
      POSTGRES_DB: amf_mrl
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    ports:
      # Not 5432, which a Postgres installed on the host would hold.
      - "127.0.0.1:${POSTGRES_PORT:-15432}:5432"
    volumes:
      - postgres-data:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: the image's set-up server listens on its socket alone.
      test: ["CMD", "pg_isready", "-q", "-h", "127.0.0.1", "-U", "amf_mrl"]
      interval: 2s
      timeout: 3s
      retries: 30
    restart: unless-stopped

volumes:
  postgres-data:
