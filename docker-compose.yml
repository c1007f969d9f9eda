# docker compose up --scale worker=4
# Further HEDGENET_* settings go in a file named .env beside this one; see docs/operations.md.
name: hedgenet

x-logging: &logging
  driver: json-file
  options: {max-size: 20m, max-file: "5"}

x-hedgenet: &hedgenet
  build: .
  logging: *logging
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: .env
      required: false
  # Compose puts these above env_file, so each must defer to the variable of its own name.
  environment:
    HEDGENET_DATABASE_URL: ${HEDGENET_DATABASE_URL:-postgresql://hedgenet:${POSTGRES_PASSWORD:-hedgenet}@postgres:5432/hedgenet}
    HEDGENET_BROKER_URL: ${HEDGENET_BROKER_URL:-redis://redis:6379/0}
    HEDGENET_API_KEYS: "${HEDGENET_API_KEYS:-}"
    # The API listens on its container's network, but `ports` publishes it on loopback only.
    # Set keys before you change that.
    HEDGENET_ALLOW_NO_KEYS: "${HEDGENET_ALLOW_NO_KEYS:-true}"

x-after-migration: &after-migration
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:15.14-bookworm
    mem_limit: ${POSTGRES_MEMORY_LIMIT:-4g}
    logging: *logging
    restart: unless-stopped
    # Enough for 32 workers; docs/operations.md has the sum.
    command: [postgres, -c, "max_connections=${POSTGRES_MAX_CONNECTIONS:-400}"]
    environment:
      POSTGRES_USER: hedgenet
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-hedgenet}
      POSTGRES_DB: hedgenet
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while it sets itself up, PostgreSQL answers on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=hedgenet]
      interval: 3s
      retries: 20

  redis:
    image: redis:7.0.15-bookworm
    mem_limit: ${REDIS_MEMORY_LIMIT:-512m}
    logging: *logging
    restart: unless-stopped
    command: [redis-server, --maxmemory-policy, noeviction, --appendonly, "yes"]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 3s
      retries: 20

  migrate:
    <<: *hedgenet
    command: [hedgenet, migrate]
    mem_limit: ${HEDGENET_API_MEMORY_LIMIT:-6g}
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *hedgenet
    command: [hedgenet, api, --host, 0.0.0.0, --port, "8000"]
    mem_limit: ${HEDGENET_API_MEMORY_LIMIT:-6g}
    restart: unless-stopped
    depends_on: *after-migration
    ports: ["127.0.0.1:${HEDGENET_PORT:-8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 15s
      start_period: 20s

  worker:
    <<: *hedgenet
    command: [hedgenet, worker]
    # Above HEDGENET_MAX_MEMORY_MB, so that a solve meets its own cap first and its run says why.
    mem_limit: ${HEDGENET_WORKER_MEMORY_LIMIT:-10g}
    restart: unless-stopped
    depends_on: *after-migration
    stop_grace_period: 15s
    volumes: ["kernels:/var/cache/hedgenet"]
    healthcheck:
      test: [CMD, hedgenet, worker, --check]
      # It solves a small instance, and at a first start the solver may have to be compiled.
      interval: 60s
      timeout: 60s
      start_period: 10m

volumes:
  postgres:
  redis:
  kernels:
