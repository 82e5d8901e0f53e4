#!/usr/bin/env bash
# Packs what `dotnet build -c Release` has made, and uses both packages as a user would.
set -euo pipefail
root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

dotnet pack "$root/src/DbpCluster.Phy" -c Release --no-build -o feed --verbosity quiet
dotnet pack "$root/src/DbpCluster.Cli" -c Release --no-build -o feed --verbosity quiet
dotnet tool install DbpCluster --tool-path tools --source feed

mkdir empty
(cd empty && LANG=de_DE.UTF-8 LC_ALL=de_DE.UTF-8 ../tools/dbp run --frames 10 --out run)
python3 - <<'PYTHON'
import csv

with open("empty/run/results.csv", encoding="utf-8") as file:
    rows = list(csv.DictReader(file))
assert len(rows) == 4, rows
assert all(23040 < float(row["wire_bytes_per_vector"]) < 23500 for row in rows), rows
# The reference's 7.3e-2 at -2 dB.
assert 0.05 < float(rows[0]["ber"]) < 0.1, rows
PYTHON
(cd empty && ../tools/dbp plot run --out figure.pdf)

dotnet new console --output example --verbosity quiet >/dev/null
# shellcheck disable=SC2016 # The backticks are Markdown's.
sed -n '/^```csharp$/,/^```$/{/^```/!p}' "$root/docs/library.md" >example/Program.cs
# A package folder of its own, so that no earlier build of the same version is taken from the cache.
export RestoreAdditionalProjectSources=$work/feed RestorePackagesPath=$work/packages
version=$(tools/dbp --version | cut -d+ -f1)
dotnet add example package DbpCluster.Phy --version "$version" --no-restore >/dev/null
printed=$(dotnet run --project example)
promised=$(tail -n 1 example/Program.cs | sed 's|.*// ||')
[ "$printed" = "$promised" ] || { echo "The manual's example prints '$printed', not '$promised'." >&2; exit 1; }
ls packages/dbpcluster.phy/*/lib/net10.0/DbpCluster.Phy.xml >/dev/null

dotnet new classlib --output Mine --verbosity quiet >/dev/null
dotnet add Mine package DbpCluster.Phy --version "$version" --no-restore >/dev/null
cp "$root/docs/examples/GramMmse/GramMmse.cs" Mine
dotnet publish Mine --output built --verbosity quiet
tools/dbp run --plugin built/Mine.dll --mode local --frames 1 --set receivers=cs-mmse --set snr_db=0 --out own >/dev/null
grep -q '^cs-mmse,.*,768,' own/results.csv
echo "The tool and the library work from their packages."
