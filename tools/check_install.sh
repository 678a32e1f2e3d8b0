#!/usr/bin/env bash
# Install smtmine as a user would, outside the checkout and with no compiler, and run the demo.
#
#   tools/check_install.sh PYTHON wheel   from a wheel built from the working tree
#   tools/check_install.sh PYTHON git     from the git URL of the last commit
set -euo pipefail
python=${1:?name a Python interpreter} route=${2:?say wheel or git}
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PIP_DISABLE_PIP_VERSION_CHECK=1 CC=false CXX=false

"$python" -m venv "$scratch/venv"
cd "$scratch"
if [[ $route == wheel ]]; then
    mkdir source
    cp -R "$checkout"/{pyproject.toml,README.md,LICENSE,smtmine,corpora} source
    venv/bin/pip wheel --quiet --no-deps ./source
    rm -r source
    package=$(echo smtmine-*.whl)
else
    package="git+file://$checkout"
fi
venv/bin/pip install --quiet --only-binary :all: "$package"

venv/bin/smtmine demo -o demo
test -s demo/corpus.es -a -s demo/corpus.en -a -s demo/report.html
echo "$(venv/bin/smtmine --version) works from $route on $(venv/bin/python --version)"
