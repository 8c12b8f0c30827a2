#!/usr/bin/env bash
# Runs a command beside a throwaway MediaWiki on loopback, which the benchmark finds by MEDIAWIKI_PORT and MEDIAWIKI_LOGIN.
# It needs Debian's packages mediawiki, mariadb-server, nginx-light, php-fpm, php-mysql, php-apcu, php-intl and php-wikidiff2.
set -euo pipefail
PATH=$PATH:/usr/sbin
export MEDIAWIKI_PORT=${MEDIAWIKI_PORT:-8089}
password=$(head -c 18 /dev/urandom | base64)
export MEDIAWIKI_LOGIN="Racer:$password"
code=/usr/share/mediawiki
dir=$(mktemp -d)
user=$(id -un)
pids=()
trap 'kill "${pids[@]}" 2>/dev/null; wait; rm -rf "$dir"' EXIT
await() { for _ in $(seq 300); do "$@" >/dev/null 2>&1 && return; sleep 0.1; done; cat "$dir"/*.log; exit 1; }

# Commits are durable, as Stet's are.
mariadb-install-db --no-defaults --datadir="$dir/db" --user="$user" --auth-root-authentication-method=normal >"$dir/db.log" 2>&1
mariadbd --no-defaults --datadir="$dir/db" --user="$user" --socket="$dir/db.sock" --skip-networking \
  --innodb-buffer-pool-size=256M --innodb-flush-log-at-trx-commit=1 >>"$dir/db.log" 2>&1 &
pids+=($!)
await mariadb-admin --no-defaults --socket="$dir/db.sock" --user=root ping

export MW_CONFIG_FILE="$dir/LocalSettings.php"
php "$code/maintenance/install.php" --confpath "$dir" --dbtype mysql --dbserver "localhost:$dir/db.sock" --dbname wiki --dbuser root \
  --server "http://127.0.0.1:$MEDIAWIKI_PORT" --scriptpath '' --pass "$password" Peer Racer >"$dir/install.log" 2>&1 || await false
# Every cache is on, and the job queue, which a real wiki runs elsewhere, is not run.
cat >>"$MW_CONFIG_FILE" <<PHP
\$wgMainCacheType = \$wgSessionCacheType = \$wgParserCacheType = \$wgMessageCacheType = \$wgMainStash = CACHE_ACCEL;
\$wgCacheDirectory = '$dir/cache';
\$wgJobRunRate = 0;
\$wgRateLimits = [];
\$wgCdnServersNoPurge = [ '127.0.0.1' ];
\$wgPingback = false;
PHP

cat >"$dir/fpm.conf" <<CONF
[global]
error_log = $dir/fpm.log
[wiki]
user = $user
listen = $dir/fpm.sock
pm = static
pm.max_children = $((2 * $(nproc)))
env[MW_CONFIG_FILE] = $MW_CONFIG_FILE
CONF
"$(compgen -G '/usr/sbin/php-fpm*' | tail -n 1)" --nodaemonize --allow-to-run-as-root --fpm-config "$dir/fpm.conf" \
  -d opcache.enable=1 -d opcache.validate_timestamps=0 -d opcache.memory_consumption=256 -d apc.shm_size=256M &
pids+=($!)

cat >"$dir/nginx.conf" <<CONF
daemon off;
user $user;
pid $dir/nginx.pid;
events {}
http {
  access_log off;
  client_body_temp_path $dir/body; fastcgi_temp_path $dir/fastcgi; proxy_temp_path $dir/proxy; scgi_temp_path $dir/scgi; uwsgi_temp_path $dir/uwsgi;
  client_body_buffer_size 1m;
  server {
    listen 127.0.0.1:$MEDIAWIKI_PORT;
    location = /api.php {
      include /etc/nginx/fastcgi_params;
      fastcgi_param SCRIPT_FILENAME $code/api.php;
      fastcgi_pass unix:$dir/fpm.sock;
    }
  }
}
CONF
nginx -e "$dir/nginx.log" -c "$dir/nginx.conf" &
pids+=($!)
await curl --fail --noproxy '*' "http://127.0.0.1:$MEDIAWIKI_PORT/api.php?action=query&meta=siteinfo&format=json"

"$@"
