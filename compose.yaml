# docs/deployment.md says what to put in .env.
x-app: &app
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://subsidies:${DATABASE_PASSWORD:?}@database/subsidies
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?}
    ALLOWED_HOSTS: ${DOMAIN:?}
    SITE_URL: https://${DOMAIN:?}
    EMAIL_URL: ${EMAIL_URL:?}
    HTTPS: "true"
    TRUSTED_PROXIES: "1"
    REQUIRE_SECOND_FACTOR: ${REQUIRE_SECOND_FACTOR:-true}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  migrate:
    <<: *app
    command: subsidies migrate
    restart: "no"
    depends_on:
      database: {condition: service_healthy}
  web: *app
  worker:
    <<: *app
    command: subsidies worker
    stop_grace_period: 2m
    deploy: {replicas: 2}
  proxy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from ${DOMAIN:?} --to web:8000
    ports: ["80:80", "443:443"]
    volumes: ["certificates:/data"]
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: subsidies
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?}
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username subsidies
      interval: 5s
      retries: 20
    volumes: ["database:/var/lib/postgresql/data"]
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save ""

volumes:
  certificates:
  database:
