# Put POSTGRES_PASSWORD in a file named .env beside this one, then:
#   docker compose up --build --detach --scale worker=4
# `docker compose logs api` then shows the link that makes the first administrator.
name: hcrlab

x-hcrlab: &hcrlab
  build: .
  init: true
  restart: unless-stopped
  environment:
    HCRLAB_DATABASE_URL: postgresql://hcrlab@postgres:5432/hcrlab
    HCRLAB_BROKER_URL: redis://redis:6379/0
    # The address that phones open, such as http://192.168.1.20:8000. A meeting's QR code holds it.
    HCRLAB_PUBLIC_URL: ${HCRLAB_PUBLIC_URL:-}
    # The proxies whose X-Forwarded-For and X-Forwarded-Proto are believed.
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1,::1}
    # Apart from the address, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  api:
    <<: *hcrlab
    command: ["hcrlab", "serve", "--share", "--host", "0.0.0.0", "--port", "8000", "--no-browser"]
    ports:
      - "${HCRLAB_PUBLISH:-127.0.0.1:8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/api/v1/health')"]
      interval: 15s
      timeout: 10s
      start_period: 90s

  worker:
    <<: *hcrlab
    command: ["hcrlab-worker"]
    healthcheck:
      test: ["CMD", "hcrlab-worker", "--check"]
      interval: 60s
      timeout: 30s
      start_period: 90s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    # It holds nothing that the database cannot announce again, so it keeps nothing on disk.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hcrlab
      POSTGRES_DB: hcrlab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "hcrlab"]
      interval: 5s

volumes:
  database:
