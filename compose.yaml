# export POSTGRES_PASSWORD=$(openssl rand -hex 16) && docker compose up -d
# export MEMBERSHIP_TOKEN=$(docker compose exec -T membership terraform-provider-membership token)
services:
  membership:
    build: .
    environment:
      MEMBERSHIP_DATABASE: postgres://membership@postgres/membership
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a database password}
    ports: ["127.0.0.1:8484:8484"]
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: membership
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a database password}
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, membership]
      interval: 2s
      retries: 30

volumes:
  data:
