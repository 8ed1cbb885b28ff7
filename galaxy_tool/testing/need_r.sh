#!/bin/bash
# The test of an ExpressionSet needs R, Biobase and rpy2 beside the gcat on the PATH. Installs those that are missing.
set -euo pipefail
cd "$(dirname "$0")/../.."
python=$(dirname "$(command -v gcat)")/python

if ! Rscript -e 'library(Biobase)' >/dev/null 2>&1 || ! "$python" -c 'import rpy2' 2>/dev/null; then
    if ((EUID == 0)) && command -v apt-get >/dev/null; then
        apt-get update -qq
        apt-get install -qq --yes --no-install-recommends r-base-dev r-bioc-biobase python3-dev libtirpc-dev >/dev/null
    elif ! Rscript -e 'library(Biobase)' >/dev/null 2>&1; then
        echo "Error: install R and Biobase first (on Debian: r-base-dev r-bioc-biobase python3-dev libtirpc-dev)." >&2
        exit 1
    fi
    "$python" -m pip install --quiet --editable '.[r]'
fi
