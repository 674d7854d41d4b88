# Downtick on one server. docs/operations.md says what to put in .env.
name: downtick

x-environment: &environment
  DATABASE_URL: ${DATABASE_URL:-postgres://downtick:${POSTGRES_PASSWORD:?set it in .env}@postgres/downtick}
  REDIS_URL: ${REDIS_URL:-redis://redis/0}
  DOWNTICK_URL: https://${DOWNTICK_DOMAIN:?set it in .env}
  DOWNTICK_SECRET_KEY: ${DOWNTICK_SECRET_KEY:?set it in .env}
  DOWNTICK_SMTP_URL: ${DOWNTICK_SMTP_URL:?set it in .env}
  DOWNTICK_MAIL_FROM: ${DOWNTICK_MAIL_FROM:?set it in .env}
  DOWNTICK_METRICS_TOKEN: ${DOWNTICK_METRICS_TOKEN:-}
  DOWNTICK_BIDDERS_SECOND_FACTOR: ${DOWNTICK_BIDDERS_SECOND_FACTOR:-0}
  DOWNTICK_POOL_SIZE: ${DOWNTICK_POOL_SIZE:-}
  DOWNTICK_REQUESTS_A_SECOND: ${DOWNTICK_REQUESTS_A_SECOND:-}
  DOWNTICK_HOST: 0.0.0.0
  DOWNTICK_INTERNAL_HOSTS: web-1,web-2
  DOWNTICK_TRUSTED_PROXIES: 172.29.87.2

x-logging: &logging
  driver: local

x-app: &app
  build: .
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]
  volumes: ["data:/data", "./trusted:/trusted:ro"]
  environment: *environment
  logging: *logging

x-service: &service
  <<: *app
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD, downtick, health]
    interval: 10s
    timeout: 8s
    start_period: 60s

x-web: &web
  <<: *service
  command: [downtick, serve]
  ulimits: {nofile: 65536}

x-portless: &portless
  <<: *service
  environment:
    <<: *environment
    DOWNTICK_ALIVE_FILE: /tmp/alive

services:
  migrate:
    <<: *app
    command: [downtick, manage, migrate, --noinput]
    depends_on:
      postgres: {condition: service_healthy}

  web-1: *web
  web-2: *web

  # Rounds have a worker of their own, so that no report or mail gets ahead of one.
  worker-live:
    <<: *portless
    command: [downtick, worker, --queues, live]

  worker-background:
    <<: *portless
    command: [downtick, worker, --queues, background]

  ticker:
    <<: *portless
    command: [downtick, ticker]

  # For one-off commands: docker compose run --rm tools downtick ...
  tools:
    <<: *app
    profiles: [tools]
    volumes: ["data:/data", "./trusted:/trusted:ro", "./backups:/backups"]
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:15-bookworm
    # A failed statement, and an error's detail, could put a bid in the log.
    command: [postgres, -c, max_connections=200, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: downtick
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes: ["postgres:/var/lib/postgresql/data"]
    logging: *logging
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, downtick]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7-bookworm
    command: [redis-server, --save, ""]  # It holds nothing that must last.
    restart: unless-stopped
    logging: *logging
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    environment:
      DOWNTICK_DOMAIN: ${DOWNTICK_DOMAIN:?set it in .env}
    volumes: ["./deploy/Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    networks:
      default: {ipv4_address: 172.29.87.2}
    logging: *logging
    depends_on: [web-1, web-2]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2019/config/"]
      interval: 10s

networks:
  default:
    # Without it, Docker relays IPv6 visitors itself, and the record gives them all the gateway's address.
    enable_ipv6: true
    ipam:
      config: [{subnet: 172.29.87.0/24, ip_range: 172.29.87.128/25}, {subnet: "fd6b:29c4:8701::/64"}]

volumes:
  data:
  postgres:
  certificates:
