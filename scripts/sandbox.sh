# Sourced by the other scripts: a scratch folder with its own plugin directory, and a server in it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
terraform=$("$root/scripts/find-terraform")
scratch=$(mktemp -d)
server=

stop_server() {
  if [ -n "$server" ]; then kill "$server" 2>/dev/null && wait "$server" || true; fi
  server=
}
trap 'stop_server; rm -rf "$scratch"' EXIT

# enter_sandbox PROGRAM FOLDER: installs the program, serves a new database, and initializes the quickstart.
enter_sandbox() {
  mkdir -p "$2/home"
  cp "$root"/examples/quickstart/{main.tf,guardrails.hcl} "$2"
  cd "$2"
  unset TF_CLI_CONFIG_FILE XDG_DATA_HOME XDG_CONFIG_HOME "${!MEMBERSHIP_@}"
  export CHECKPOINT_DISABLE=1 TF_IN_AUTOMATION=1 TF_INPUT=0
  HOME=$2/home "$1" install >/dev/null 2>&1
  "$1" serve --listen 127.0.0.1:0 2>server.log &
  server=$!
  until MEMBERSHIP_ENDPOINT=$(grep -o 'http://127[0-9.:]*' server.log); do
    kill -0 "$server" 2>/dev/null || { cat server.log >&2; exit 1; }
    sleep 0.1
  done
  MEMBERSHIP_TOKEN=$("$1" token)
  export MEMBERSHIP_ENDPOINT MEMBERSHIP_TOKEN
  HOME=$2/home "$terraform" init >/dev/null
}

# exits CODE COMMAND...: runs a command that must exit with that code.
exits() {
  local wanted=$1 status=0
  shift
  "$@" || status=$?
  [ "$status" = "$wanted" ] || { echo "expected exit $wanted and got $status from: $*" >&2; exit 1; }
}
