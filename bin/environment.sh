# Sourced by the scripts beside it. `prepare LOCK_FILE` makes .venv match that lock file, and puts it on the PATH.
# With `with-uv` after it, uv installs in a few seconds what takes pip a minute. It does not read pip's settings.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
  for name in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python; do
    if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  echo "Downtick needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
  return 1
}

prepare() {
  local venv="$root/.venv" python
  if ! cmp -s "$root/$1" "$venv/$1"; then
    echo "Setting up .venv from $1. This happens once." >&2
    if [ ! -x "$venv/bin/pip" ]; then
      python=$(find_python)
      "$python" -m venv "$venv" >&2
    fi
    local pip=("$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile)
    local wanted=(--no-deps -r "$root/$1" -e "$root")
    { [ "${2:-}" = with-uv ] && "${pip[@]}" uv && "$venv/bin/uv" pip install --quiet --python "$venv" "${wanted[@]}"; } >&2 ||
      "${pip[@]}" "${wanted[@]}" >&2
    cp "$root/$1" "$venv/$1"
  fi
  unset PYTHONDONTWRITEBYTECODE  # Modules are compiled on first use, since most of those installed are never imported.
  export PATH="$venv/bin:$PATH"
}
