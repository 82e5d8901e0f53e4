#!/usr/bin/env bash
# Installs the package as a user would, away from the checkout, and runs its tests there: python.sh PYTHON
# That Python lends NumPy, pandas, pytest and setuptools, so nothing is downloaded. It needs `dotnet build -c Release` first.
set -euo pipefail
python=$1
root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH DBP_PYTHON
export DBP=${DBP_TEST_APP:-$root/src/DbpCluster.Cli/bin/Release/net10.0}/dbp PYTHONDONTWRITEBYTECODE=1
offline=(--quiet --no-index --no-build-isolation --no-cache-dir)

# install_and_test ENVIRONMENT SOURCE [OPTIONS OF PYTEST]
install_and_test() {
  "$python" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install "${offline[@]}" "$2"
  ls "$1"/lib/python*/site-packages/dbpcluster/py.typed >/dev/null
  "$1/bin/python" -m pytest --quiet -p no:cacheprovider "$root/src/python/tests" "${@:3}"
}

cp -r "$root/src/python" source
"$python" -m pip wheel "${offline[@]}" --no-deps ./source
rm -r source
version=$("$DBP" --version | cut -d+ -f1)
install_and_test from-wheel "dbpcluster-$version-py3-none-any.whl"
install_and_test from-git "git+file://$root#subdirectory=src/python" -k sweep
