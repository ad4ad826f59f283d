# See docs/deployment.md. Each of the portal's processes makes or upgrades the database as it starts.
name: kcportal

# These win over .env. A data folder outside the volume would be lost with the container.
x-environment: &environment
  KCPORTAL_HOME: /data
  KCPORTAL_URL: ${KCPORTAL_URL:?Set KCPORTAL_URL in .env to the address that people will use}
  DATABASE_URL: postgres://kcportal@postgres/kcportal
  # Apart from the address, so that any character may be in it.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  REDIS_URL: redis://redis

x-portal: &portal
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment: *environment
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-patience: &patience
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  web:
    <<: *portal
    command: gunicorn kcportal.wsgi --preload --workers 3 --threads 4 --timeout 120 --no-control-socket
    environment:
      <<: *environment
      GUNICORN_CMD_ARGS: --bind=0.0.0.0:8000
    ports:
      # For the HTTPS proxy on this machine alone.
      - 127.0.0.1:8000:8000
    healthcheck:
      <<: *patience
      test: python -c "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health/')"

  # One evaluation or report at a time, each in a fresh process. For more: --scale worker=3.
  worker:
    <<: *portal
    command: celery --app kcportal worker --queues jobs --hostname jobs@%h --concurrency 1 --max-tasks-per-child 1
    stop_grace_period: 2m
    healthcheck:
      <<: *patience
      test: celery --app kcportal inspect ping --timeout 5 --destination "jobs@$$(uname -n)"

  # Mail and reminders have a worker of their own, so that they never wait behind a report.
  chores:
    <<: *portal
    command: celery --app kcportal worker --queues chores --hostname chores@%h --concurrency 2
    healthcheck:
      <<: *patience
      test: celery --app kcportal inspect ping --timeout 5 --destination "chores@$$(uname -n)"

  beat:
    <<: *portal
    command: celery --app kcportal beat
    healthcheck:
      <<: *patience
      test: find "$$KCPORTAL_HOME/beat" -mmin -2 | grep -q .

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: kcportal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    # A refused statement would otherwise be logged with the results in it.
    command: postgres -c log_min_error_statement=panic -c log_error_verbosity=terse
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      interval: 5s
      retries: 20
      test: pg_isready --host 127.0.0.1 --username kcportal

  # Redis keeps nothing: the database knows which jobs wait.
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save ""
    healthcheck:
      interval: 5s
      test: redis-cli ping

volumes:
  data:
  database:
