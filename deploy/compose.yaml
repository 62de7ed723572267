# Two replicas on PostgreSQL and Redis, on ports 8787 and 8788. Put your load balancer in front of them.
name: sluice
services:
  sluice:
    build: ..
    deploy: { replicas: 2 }
    ports: ["127.0.0.1:8787-8788:8787"]
    init: true
    restart: unless-stopped
    # Longer than `shutdown_seconds`, so that streams can finish.
    stop_grace_period: 30s
    environment:
      SLUICE_DATABASE: postgres://sluice@postgres/sluice
      PGPASSWORD: ${POSTGRES_PASSWORD:?}
      SLUICE_REDIS: redis://redis
      SLUICE_MASTER_KEY: ${SLUICE_MASTER_KEY:?at least 32 random characters, kept for good}
      SLUICE_ADMIN_KEY: ${SLUICE_ADMIN_KEY:?}
      SLUICE_UPSTREAM: ${SLUICE_UPSTREAM:-}
      SLUICE_UPSTREAM_KEY: ${SLUICE_UPSTREAM_KEY:-}
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: sluice
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, sluice]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]

volumes:
  postgres:
