# Zabbix from its official images, to try the examples on any system. CI does not run this; see docs/contributing.md.
name: pulumi-zabbix

x-database: &database
  DB_SERVER_HOST: postgres
  POSTGRES_USER: zabbix
  POSTGRES_PASSWORD: zabbix
  POSTGRES_DB: zabbix

services:
  postgres:
    image: postgres:16-alpine
    environment: *database
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, zabbix]
      interval: 2s
      retries: 30

  # Creates the database's schema at its first start.
  server:
    image: zabbix/zabbix-server-pgsql:alpine-${ZABBIX_VERSION:-7.0}-latest
    environment: *database
    depends_on:
      postgres:
        condition: service_healthy

  web:
    image: zabbix/zabbix-web-nginx-pgsql:alpine-${ZABBIX_VERSION:-7.0}-latest
    environment:
      <<: *database
      ZBX_SERVER_HOST: server
    depends_on: [server]
    ports: ["127.0.0.1:8080:8080"]
