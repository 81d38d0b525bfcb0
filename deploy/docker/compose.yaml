# A production site on one machine. docs/deployment.md says what to set first.

x-bandclock: &bandclock
  image: bandclock
  pull_policy: never
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["keys:/var/lib/bandclock"]
  environment:
    BANDCLOCK_PRODUCTION: "1"
    BANDCLOCK_BASE_URL: ${BANDCLOCK_BASE_URL:?the site's address, such as https://auction.example.org}
    BANDCLOCK_MAIL_URL: ${BANDCLOCK_MAIL_URL:-}
    BANDCLOCK_MAIL_FROM: ${BANDCLOCK_MAIL_FROM:-}
    DATABASE_URL: postgresql://bandclock@postgres/bandclock
    PGPASSWORD: ${POSTGRES_PASSWORD:?a long random password for the database}
    REDIS_URL: redis://redis:6379/0
  depends_on:
    migrate: {condition: service_completed_successfully}

services:
  migrate:
    <<: *bandclock
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *bandclock
    command: [web, --host, 0.0.0.0]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/readyz', timeout=8)"]
      interval: 10s
      timeout: 10s

  worker:
    <<: *bandclock
    command: [worker]
    deploy: {replicas: 2}

  scheduler:
    <<: *bandclock
    command: [scheduler]

  postgres:
    image: postgres:16
    restart: unless-stopped
    # A failed statement, and the detail of its error, can quote a bid.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse, -c, jit=off]
    environment:
      POSTGRES_USER: bandclock
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?a long random password for the database}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, bandclock]
      interval: 3s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

  nginx:
    image: nginx:1.28
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    volumes:
      - ../nginx/bandclock.conf:/etc/nginx/conf.d/default.conf:ro
      - ./upstream.conf:/etc/nginx/conf.d/bandclock-upstream.conf:ro
      - ${BANDCLOCK_TLS_DIR:?the folder that holds fullchain.pem and privkey.pem}:/etc/bandclock/tls:ro

volumes:
  database:
  keys:
