#!/usr/bin/env bash
# Runs the example server's tests on a scratch PostgreSQL cluster.
set -euo pipefail
# The cluster's owner must reach the scratch folder, and a socket's path must be short.
export TMPDIR=/tmp
source .ci/common.sh

step "The server on PostgreSQL"
compgen -G "/usr/lib/postgresql/*/bin/initdb" >/dev/null || apt_install postgresql
bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)

# PostgreSQL refuses to run as root.
postgres() { (cd "$scratch" && if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi); }
[ "$(id -u)" != 0 ] || chown postgres "$scratch"
postgres "$bin/initdb" --pgdata data --username comma --auth trust --encoding UTF8 --no-locale >/dev/null
trap 'postgres "$bin/pg_ctl" --pgdata data --mode immediate stop; clean_up' EXIT
# It listens only on a socket in the scratch folder, so it needs no free port.
postgres "$bin/pg_ctl" --pgdata data --log log --wait --options "-c listen_addresses= -k $scratch" start

TEST_DATABASE_URL="postgres:///postgres?host=$scratch&user=comma&port=5432" \
  cargo test --workspace --all-features --test server
