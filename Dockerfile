FROM python:3.11.13-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY examples examples
COPY migrations migrations
COPY service service
COPY solver solver
COPY worker worker
RUN python -m venv /opt/hedgenet \
    && /opt/hedgenet/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/hedgenet /opt/hedgenet
ENV PATH="/opt/hedgenet/bin:$PATH" \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/hedgenet \
    HEDGENET_DATA_DIR=/var/lib/hedgenet
RUN useradd --uid 10001 --no-log-init --home-dir /var/lib/hedgenet hedgenet \
    && install -d -o hedgenet -g hedgenet /var/lib/hedgenet /var/cache/hedgenet
USER 10001
WORKDIR /var/lib/hedgenet
# The cache stays writable: on another processor model than the builder's, numba compiles again.
RUN python -m solver.warmup
EXPOSE 8000
CMD ["hedgenet", "serve", "--host", "0.0.0.0"]
