FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked -p feedback-os

FROM debian:bookworm-slim
# curl is for health checks.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 feedback-os \
    && install -d -o feedback-os -m 0700 /data
COPY --from=build /source/target/release/feedback-os /usr/local/bin/
USER feedback-os
ENV FEEDBACK_OS_LISTEN=0.0.0.0:8080 FEEDBACK_OS_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["feedback-os"]
