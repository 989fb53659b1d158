# Sourced by bin/weir in a checkout. build_if_stale sets $build to a folder of up-to-date jars.
# Each build gets a folder of its own, because Maven rewrites jars that a running Weir has open.
# shellcheck shell=bash disable=SC2154

builds=$root/target/launch

# Folders are compared too: deleting a source touches its folder.
is_fresh() {
  [ -f "$builds/current/stamp" ] || return 1
  # Class paths are absolute, so a checkout that was moved or copied has to be built again.
  [ "$(<"$builds/current/stamp")" = "$root" ] || return 1
  local sources=("$root/pom.xml" "$root"/*/pom.xml "$root"/*/src/main)
  [ -z "$(find "${sources[@]}" -newer "$builds/current/stamp" -print 2>/dev/null | head -n 1)" ]
}

# A symbolic link is made atomically on every system, and can name its holder; flock is Linux's alone.
lock() {
  local holder
  until ln -s $$ "$builds/lock" 2>/dev/null; do
    [ -w "$builds" ] || fail "cannot build: $builds is not writable."
    holder=$(readlink "$builds/lock" || true)
    if [ -n "$holder" ] && ! kill -0 "$holder" 2>/dev/null && [ "$holder" = "$(readlink "$builds/lock")" ]; then
      rm -f "$builds/lock"
    fi
    sleep 0.2
  done
  trap 'rm -f "$builds/lock"' EXIT
}

unlock() {
  rm -f "$builds/lock"
  trap - EXIT
}

# Writes $2/$1.classpath: the module and its dependencies, with this project's jars copied into $2.
keep_jars() {
  local jars jar kept=()
  IFS=: read -r -a jars <<<"$(<"$root/$1/target/runtime.classpath")"
  for jar in "$root/$1/target/weir-$1.jar" "${jars[@]}"; do
    if [[ $jar == "$root"/*/target/weir-*.jar ]]; then
      cp "$jar" "$2/"
      jar=$2/${jar##*/}
    fi
    kept+=("$jar")
  done
  (IFS=: && echo "${kept[*]}") >"$2/$1.classpath"
}

# Class data sharing halves the time to start. Weir runs without it, so a failure is only logged.
share_classes() {
  local role
  for role in router aggregator; do
    {
      "$java" "@$root/config/jvm.options" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 "-XX:ArchiveClassesAtExit=$1/$role.jsa" \
        -cp "$(<"$1/cli.classpath")" dev.weir.cli.Rehearsal "$role" </dev/null >>"$builds/build.log" 2>&1 || rm -f "$1/$role.jsa"
    } &
  done
  wait
}

compile() {
  command -v mvn >/dev/null || fail "this checkout has to be built, and Maven (mvn) was not found."
  [ ! -t 2 ] || echo "weir: building; the first time takes a minute or two" >&2
  local next
  next=$(mktemp -d "$builds/build.XXXXXX")
  chmod a+rx "$next"
  echo "$root" >"$next/stamp" # before compiling, so that an edit made meanwhile counts as newer
  if ! (cd "$root" && MAVEN_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${MAVEN_OPTS:-}" \
    mvn -B -q -Dquick -Dmaven.test.skip -pl cli,loadtest -am package) </dev/null >"$builds/build.log" 2>&1; then
    rm -rf "$next"
    cat "$builds/build.log" >&2
    fail "the build failed."
  fi
  keep_jars cli "$next"
  keep_jars loadtest "$next"
  share_classes "$next"
  ln -sfn "${next##*/}" "$builds/current"
  # A process keeps the jars it has open, so only one that is just starting needs an older build.
  find "$builds" -maxdepth 1 -name 'build.*' -type d -mmin +10 ! -name "${next##*/}" -exec rm -rf {} +
}

build_if_stale() {
  if ! is_fresh; then
    mkdir -p "$builds" || fail "cannot build: $root is not writable."
    lock
    is_fresh || compile
    unlock
  fi
  # shellcheck disable=SC2034
  build=$builds/$(readlink "$builds/current")
}
