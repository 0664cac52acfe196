# Untested: no Docker engine was to hand. docs/operations.md says how to start it.
services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: headroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, headroom]
      interval: 2s

  worker:
    build: .
    command: [worker]
    environment:
      HEADROOM_LISTEN: 0.0.0.0:50052
      HEADROOM_WORKER_SECRET: ${HEADROOM_WORKER_SECRET:?}
      HEADROOM_ALLOW_PLAINTEXT: "true"
    deploy:
      replicas: 2
    restart: unless-stopped
    stop_grace_period: 35s

  front:
    build: .
    command: [serve]
    environment:
      HEADROOM_LISTEN: 0.0.0.0:50051
      HEADROOM_DB: postgres://headroom@postgres/headroom
      # Not in the URL, where some characters would have to be escaped.
      PGPASSWORD: ${POSTGRES_PASSWORD}
      HEADROOM_WORKER: worker:50052
      HEADROOM_WORKER_SECRET: ${HEADROOM_WORKER_SECRET}
      HEADROOM_ALLOW_PLAINTEXT: "true"
      HEADROOM_LOG_FORMAT: json
    ports: ["127.0.0.1:50051:50051"]
    depends_on:
      postgres: { condition: service_healthy }
    restart: unless-stopped
    stop_grace_period: 35s

volumes:
  database:
