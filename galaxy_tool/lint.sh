#!/bin/bash
# Checks the Galaxy tool with planemo, which is installed into .tools/ on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

galaxy_tool/testing/install.sh planemo
.tools/planemo/bin/planemo lint --report_level warn --fail_level warn galaxy_tool/gcat.xml
# version_bumped asks the public Tool Shed, where gcat is not.
.tools/planemo/bin/planemo shed_lint --report_level warn --fail_level warn --skip version_bumped galaxy_tool
echo "planemo: the Galaxy tool is clean"
