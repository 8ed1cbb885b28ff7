#!/usr/bin/env bash
# Runs the pipeline under Nextflow. Needs gcat and pytest on the PATH; arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v nextflow >/dev/null; then
    nextflow/tests/install-nextflow.sh .tools/nextflow
    PATH=$PWD/.tools/nextflow:$PATH
fi
exec python -m pytest nextflow/tests "$@"
