# One image for every role. From the project's root:  docker build -f deploy/docker/Dockerfile -t bandclock .
FROM python:3.11-bookworm AS build
RUN python -m venv /opt/bandclock
ENV PATH=/opt/bandclock/bin:$PATH
WORKDIR /source
COPY deploy/requirements.txt deploy/
RUN pip install --no-cache-dir -r deploy/requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps --no-build-isolation .

FROM python:3.11-slim-bookworm
RUN useradd --system --user-group --home-dir /var/lib/bandclock bandclock \
    && install -d -o bandclock -g bandclock -m 0700 /var/lib/bandclock
COPY --from=build /opt/bandclock /opt/bandclock
ENV PATH=/opt/bandclock/bin:$PATH BANDCLOCK_DATA_DIR=/var/lib/bandclock
USER bandclock
WORKDIR /var/lib/bandclock
VOLUME /var/lib/bandclock
EXPOSE 8000
ENTRYPOINT ["bandclock"]
CMD ["web", "--host", "0.0.0.0"]
