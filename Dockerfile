FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements.lock .
RUN python -m venv /opt/downtick && /opt/downtick/bin/pip install --no-cache-dir --no-deps -r requirements.lock
COPY . .
RUN /opt/downtick/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
# Backups need pg_dump, no older than the server in docker-compose.yml.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home downtick \
    && install -d -o downtick -g downtick -m 700 /data
COPY --from=build /opt/downtick /opt/downtick
ENV PATH=/opt/downtick/bin:$PATH DOWNTICK_DATA=/data PYTHONUNBUFFERED=1
USER downtick
WORKDIR /data
EXPOSE 8000
CMD ["downtick", "serve"]
