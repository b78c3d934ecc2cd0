# Shared by the scripts of this folder, which run from the repository's root.

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
scratch=$(mktemp -d)
current_step=

# minutes SECONDS: prints them as 1:05.
minutes() { printf '%d:%02d' $(($1 / 60)) $(($1 % 60)); }

# step TITLE: ends the step before, and starts another.
step() {
  end_step
  printf '\n== %s\n' "$1"
  current_step=$1
  step_start=$SECONDS
}

end_step() {
  if [ -n "$current_step" ]; then
    printf -- '-- %s  %s\n' "$(minutes $((SECONDS - step_start)))" "$current_step"
  fi
  current_step=
}

clean_up() {
  end_step
  rm -rf "$scratch"
}
trap clean_up EXIT

# It asks first, unless it runs in CI or no person is at a terminal to answer.
apt_install() {
  if [ -z "${CI:-}" ] && [ -t 0 ]; then
    read -r -p "Install the system packages $*? [y/N] " answer
    [[ $answer == [yY]* ]] || { echo "The checks cannot go on without them." >&2; exit 1; }
  fi
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# need COMMAND PACKAGE...
need() { command -v "$1" >/dev/null || apt_install "${@:2}"; }

# Puts a virtual environment with the packages of requirements.txt first on the PATH.
need_python() {
  local environment=$target/python
  # The copy is made last, so an install that was cut off is done again.
  local installed=$environment/requirements.txt
  if ! cmp --silent .ci/requirements.txt "$installed" || ! "$environment/bin/pip" --version >/dev/null 2>&1; then
    # Debian's python3 comes without the part that puts pip into an environment.
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    python3 -m venv --clear "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check --no-deps --requirement .ci/requirements.txt
    # It fails if a package needs one that is not pinned.
    "$environment/bin/pip" check --disable-pip-version-check
    cp .ci/requirements.txt "$installed"
  fi
  export PATH=$environment/bin:$PATH
}
