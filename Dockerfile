# Untested: no Docker engine was to hand.
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home headroom
COPY --from=build /source/target/release/headroom /usr/local/bin/
USER headroom
WORKDIR /home/headroom
ENTRYPOINT ["headroom"]
