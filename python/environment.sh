# Activates .venv, after installing the pinned tools if they have changed. Source it from the repository's root.
if ! cmp -s python/requirements.txt .venv/requirements.txt; then
    python3 -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -r python/requirements.txt
    cp python/requirements.txt .venv/requirements.txt
fi
export VIRTUAL_ENV="$PWD/.venv" PATH="$PWD/.venv/bin:$PATH"
