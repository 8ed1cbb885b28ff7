#!/bin/bash
# usage: install.sh planemo|galaxy
# Gives the program a virtual environment of its own, .tools/NAME: the two need different releases of the same libraries.
set -euo pipefail
cd "$(dirname "$0")/../.."

case $1 in
    planemo) requirement=planemo==0.75.47 ;;
    galaxy) requirement=galaxy==26.1.1 ;;
esac
folder=.tools/$1
if [[ $(cat "$folder/installed" 2>/dev/null) != "$requirement" ]]; then
    echo "Installing $requirement into $folder" >&2
    python3 -m venv --clear "$folder"
    # Most of these thousands of modules are never imported, so compiling them is wasted time.
    "$folder/bin/pip" install --quiet --no-compile "$requirement"
    echo "$requirement" >"$folder/installed"
fi
