#!/bin/bash
# Builds the image gcat:VERSION, with Docker or else buildah.
set -euo pipefail
cd "$(dirname "$0")/.."
source container/engine.sh
build_image
