FROM python:3.11.13-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY examples examples
COPY hedgenet hedgenet
COPY migrations migrations
COPY service service
COPY solver solver
COPY worker worker
RUN python -m venv /opt/hedgenet \
    && /opt/hedgenet/bin/pip install --no-cache-dir --constraint constraints.txt .
# The kernels are compiled into the package, where no volume can hide them.
RUN /opt/hedgenet/bin/python -P -m solver.warmup

FROM python:3.11.13-slim-bookworm
# pg_restore lets `hedgenet restore` read archives from pg_dump. Debian keeps only its latest build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/hedgenet /opt/hedgenet
# On another processor model than the builder's, the kernels are compiled again, into NUMBA_CACHE_DIR.
ENV PATH="/opt/hedgenet/bin:$PATH" \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/hedgenet \
    HEDGENET_DATA_DIR=/var/lib/hedgenet
RUN useradd --uid 10001 --no-log-init --home-dir /var/lib/hedgenet hedgenet \
    && install -d -o hedgenet -g hedgenet /var/lib/hedgenet /var/cache/hedgenet
USER 10001
WORKDIR /var/lib/hedgenet
EXPOSE 8000
CMD ["hedgenet", "serve", "--host", "0.0.0.0"]
