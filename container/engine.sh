# shellcheck shell=bash
# Sourced from the top of the repository. Defines $image, build_image, run_image and image_bytes,
# with Docker where an engine answers and with buildah elsewhere.

version=$(sed -n 's/^__version__ = "\(.*\)"$/\1/p' gcat/_version.py)
image=gcat:$version

if timeout 20 docker info >/dev/null 2>&1; then
    build_image() { docker build --tag "$image" .; }

    # usage: run_image [OPTION...] -- COMMAND...
    run_image() {
        local options=()
        while [[ $1 != -- ]]; do options+=("$1") && shift; done
        docker run --rm --read-only --network none "${options[@]}" "$image" "${@:2}"
    }

    image_bytes() { docker image inspect --format '{{.Size}}' "$image"; }
else
    # Needs no container runtime, so it also works inside another container.
    export BUILDAH_ISOLATION=chroot

    build_image() {
        local base=localhost/gcat-debian:bookworm certificates=()
        if ! command -v buildah >/dev/null || ! command -v debootstrap >/dev/null; then
            if ((EUID != 0)) || ! command -v apt-get >/dev/null; then
                echo "Error: no Docker engine answers. Start one, or run this as root on Debian 12 to use buildah." >&2
                return 1
            fi
            apt-get update -qq
            apt-get install -qq --yes --no-install-recommends buildah debootstrap >/dev/null
        fi
        buildah inspect --type image "$base" >/dev/null 2>&1 || container/base.sh "$base"
        if [[ -f ${PIP_CERT:-} ]]; then
            certificates=(--volume "$PIP_CERT:/run/pip-cert.pem:ro" --build-arg PIP_CERT=/run/pip-cert.pem)
        fi
        buildah build --layers --pull-never --build-arg BASE_IMAGE="$base" "${certificates[@]}" --tag "$image" .
    }

    run_image() {
        local options=() container status=0
        while [[ $1 != -- ]]; do options+=("$1") && shift; done
        container=$(buildah from --pull-never "$image")
        buildah run "${options[@]}" "$container" "$@" || status=$?
        buildah rm "$container" >/dev/null
        return "$status"
    }

    image_bytes() {
        buildah inspect --type image --format '{{.Manifest}}' "$image" |
            python3 -c 'import json, sys; print(sum(layer["size"] for layer in json.load(sys.stdin)["layers"]))'
    }
fi
