#!/usr/bin/env bash
# Usage: install-nextflow.sh DIR. Makes the command DIR/nextflow from the jars that pom.xml names.
set -euo pipefail
pom=$(cd "$(dirname "$0")" && pwd)/pom.xml
mkdir -p "$1"
folder=$(cd "$1" && pwd)

if ! command -v mvn >/dev/null || ! command -v java >/dev/null || ! command -v ps >/dev/null; then
    if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
        echo "Install Nextflow, or else Maven and Java 17 or later: sudo apt-get install maven procps" >&2
        exit 1
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends maven default-jre-headless procps
fi

if ! cmp -s "$pom" "$folder/installed.xml"; then
    rm -rf "$folder/lib"
    cp "$pom" "$folder/pom.xml"
    mvn --batch-mode --quiet --file "$folder/pom.xml" dependency:copy-dependencies -DoutputDirectory=lib
    cp "$pom" "$folder/installed.xml"
fi

cat > "$folder/nextflow" <<'LAUNCHER'
#!/usr/bin/env bash
here=$(cd "$(dirname "$0")" && pwd)
export NXF_OFFLINE=true NXF_HOME=${NXF_HOME:-$here/home}
exec java -Dfile.encoding=UTF-8 -XX:TieredStopAtLevel=1 -XX:+UseSerialGC \
    --add-opens=java.base/java.{io,lang,net,nio,nio.file.spi,util,util.concurrent.atomic,util.concurrent.locks}=ALL-UNNAMED \
    --add-opens=java.base/sun.nio.{ch,fs}=ALL-UNNAMED \
    -cp "$here/lib/*" nextflow.cli.Launcher "$@"
LAUNCHER
chmod +x "$folder/nextflow"
