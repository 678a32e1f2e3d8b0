#!/usr/bin/env bash
# Build the image with no daemon and no registry of images, and check it.
#
#   tools/check_image.sh [FOLDER]
#
# Run it as root on Debian 12, with mmdebstrap and buildah. The base comes from this machine's apt
# sources and the wheels from its pip; FOLDER keeps both for the next run.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
kept=$(realpath -m "${1:-$scratch}")
mkdir -p "$kept"

fail() { echo "check_image: $*" >&2 && exit 1; }
buildah() {
    command buildah --storage-driver vfs --root "$scratch/images" --runroot "$scratch/run" "$@"
}

make_base() {
    local sources
    mapfile -t sources < <(find /etc/apt -name '*.sources' -o -name '*.list')
    apt-config dump Acquire >"$scratch/apt.conf" # such as a proxy; it stays out of the base
    mmdebstrap --quiet --variant=essential --include=python3-venv,libstdc++6 \
        --aptopt="$scratch/apt.conf" --customize-hook='rm "$1/etc/apt/apt.conf.d/99mmdebstrap"' \
        --dpkgopt=path-exclude=/usr/share/{doc,man,locale}/'*' \
        bookworm "$kept/draft.tar" "${sources[@]}"
    mv "$kept/draft.tar" "$kept/base.tar"
}

build() {
    local base
    base=$(buildah from scratch)
    buildah add --quiet "$base" "$kept/base.tar" /
    buildah config --env PATH=/usr/bin:/bin "$base"
    buildah commit --quiet --rm "$base" smtmine-base
    printf '[global]\nno-index = true\nfind-links = /wheels\n' >"$scratch/pip.conf"
    buildah bud --isolation chroot --pull-never --build-arg BASE=smtmine-base \
        --volume "$kept/wheels:/wheels:ro" --volume "$scratch/pip.conf:/etc/pip.conf:ro" \
        --tag smtmine "$checkout"
}

setting() { buildah inspect --type image --format "{{.OCIv1.Config.$1}}" smtmine; }

# As `docker run --read-only --tmpfs /tmp -v DATA:/data` would, with nothing but the image's settings.
run_as() {
    local environment
    read -ra environment < <(setting Env | tr -d '[]' && echo)
    unshare --mount bash -ec '
        mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"
        mount --bind "$1" "$0/data" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev"
        mount -t tmpfs tmpfs "$0/tmp" && mount -t tmpfs -o size=64m tmpfs "$0/dev/shm"
        exec chroot --userspec "$2" "$0" env -i --chdir "${@:3}"
    ' "$root" "$scratch/data" "$1" "$(setting WorkingDir)" "${environment[@]}" "${@:2}"
}

check() {
    root=$(buildah mount "$(buildah from --pull-never smtmine)")
    install -d -m 1777 "$scratch/data"
    local user entry cache=$scratch/cache.log logging=(NUMBA_DEBUG_CACHE=1 PYTHONUNBUFFERED=1)
    user=$(setting User) entry=$(setting Entrypoint | tr -d '[]')

    [[ $(run_as "$user" id -u) == 10001 ]] || fail "the default user is not 10001"
    [[ $(run_as "$user" "$entry" "$(setting Cmd | tr -d '[]')") == *"Usage: smtmine"* ]] ||
        fail "the entry point does not print the help"
    [[ $(run_as 0:0 touch /opt/smtmine/file 2>&1) == *Read-only* ]] || fail "the root is writable"
    run_as "$user" dask worker --help >/dev/null

    run_as 54321:54321 "${logging[@]}" "$entry" demo -q -o demo >"$cache"
    [[ -s $scratch/data/demo/pairs.tsv ]] || fail "the demo wrote no pairs"
    run_as "$user" "${logging[@]}" "$entry" compile -q -j 1 >>"$cache"
    ! grep "data saved" "$cache" || fail "these kernels were compiled at run time"
    echo "Read-only, as two users: $(grep -c "data loaded" "$cache") kernels loaded, none compiled."
    echo "Unpacked: $(du -s --apparent-size -B MB "$root" | cut -f 1) in all," \
        "of which $(du -s --apparent-size -B MB "$root/opt/smtmine" | cut -f 1) in /opt/smtmine."
}

[[ -e $kept/base.tar ]] || make_base
python3 -m pip download --quiet --only-binary :all: --dest "$kept/wheels" \
    --constraint "$checkout/constraints.txt" setuptools "${checkout}[cluster]"
build
check
