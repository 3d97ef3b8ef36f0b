# Feedback OS with PostgreSQL, behind Caddy. Fill in .env from env.example, then: docker compose up -d --build

x-service: &service
  restart: unless-stopped
  # Unlike the default driver, this one rotates.
  logging:
    driver: local

services:
  app:
    <<: *service
    build: ..
    env_file: .env
    environment:
      FEEDBACK_OS_PUBLIC_URL: https://${DOMAIN:?set it in .env to the host name of this server, such as app.example.com}
      FEEDBACK_OS_SECRET_KEY: ${FEEDBACK_OS_SECRET_KEY:?set it in .env from `openssl rand -base64 32`, and keep a copy}
      FEEDBACK_OS_TRUSTED_PROXIES: &caddy-address 172.30.83.2
      DATABASE_URL: postgres://feedback_os@postgres:5432/feedback_os
      # Apart from the URL, where some characters would need escaping.
      PGPASSWORD: &password ${DATABASE_PASSWORD:?set it in .env from `openssl rand -hex 24`}
    volumes:
      - app:/data
    networks: [web, database]
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test: [CMD, curl, -fsS, "http://127.0.0.1:8080/healthz"]
      interval: 10s
      timeout: 5s
      # It migrates before it answers.
      start_period: 5m
    # Running turns and jobs get 10 seconds, which is all that Docker would wait.
    stop_grace_period: 20s
    # Each open chat or inbox holds a socket.
    ulimits:
      nofile: 65536
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    <<: *service
    # Another major version cannot read this one's volume: back up and restore.
    image: postgres:17
    environment:
      # init.sql takes it from the superuser and gives it to the product's role.
      POSTGRES_PASSWORD: *password
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./init.sql:/docker-entrypoint-initdb.d/init.sql:ro
    networks: [database]
    healthcheck:
      # Over TCP, since the server that runs init.sql already answers on the socket.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, postgres]
      interval: 5s
      timeout: 5s
      start_period: 1m
    # Docker's 64 MB is too little for parallel queries.
    shm_size: 256mb
    stop_grace_period: 1m

  caddy:
    <<: *service
    image: caddy:2.11
    environment:
      DOMAIN: ${DOMAIN}
    # IPv4 only: Docker would relay IPv6 to this network from one address, and all those visitors would share a limit.
    ports:
      - 0.0.0.0:80:80
      - 0.0.0.0:443:443
      - 0.0.0.0:443:443/udp
    volumes:
      - caddy:/data
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
    networks:
      web:
        ipv4_address: *caddy-address
    healthcheck:
      test: [CMD, curl, -fsS, "http://127.0.0.1:80/"]
      interval: 10s
      timeout: 5s

networks:
  # Caddy's address is fixed so that it alone is trusted. If this subnet is taken, change that address too.
  web:
    ipam:
      config:
        - subnet: 172.30.83.0/24
          gateway: 172.30.83.1
          # Leaves out Caddy's address, so that no other container is given it.
          ip_range: 172.30.83.128/25
  database:
    internal: true

volumes:
  app:
  postgres:
  caddy:
