#!/usr/bin/env bash
# Check the Dockerfile where there is no Docker daemon. Run it as root: tools/check_image.sh PYTHON
#
# PYTHON stands in for the base image, and must be one that any user may run. The Dockerfile's own
# instructions are replayed under a scratch folder by an unprivileged user. Then another user, who
# has no home, runs every kind of job with the file system read-only, and must compile nothing.
set -euo pipefail
python=${1:?name a Python interpreter}
checkout=$(cd "$(dirname "$0")/.." && pwd)
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir "$root/base" && ln -s "$python" "$root/base/python3"
chmod 755 "$root" && chown 10001 "$root"

as_user() { # with no environment but the image's, and pip's settings
    local settings
    mapfile -t settings < <(env | grep '^PIP_')
    setpriv --reuid "$1" --regid "$1" --clear-groups \
        env -i "${settings[@]}" HOME=/nonexistent PATH="$root/base:/usr/bin:/bin" bash -ec "$2"
}

variables=""
while read -r instruction rest; do
    case "$instruction $rest" in
    "ARG "*) variables+="$rest; " ;;
    "ENV "*) variables+="export $rest; " ;;
    "WORKDIR "*) as_user 10001 "mkdir -p $rest" && cd "$rest" ;;
    "COPY . .") git -C "$checkout" archive HEAD | as_user 10001 "tar x" ;;
    "COPY --from"*) cd "$root" && rm -r opt/source ;; # only the environment goes on
    "RUN "*) echo "RUN $rest" && as_user 10001 "$variables $rest" ;;
    esac
done < <(sed -z 's/\\\n//g' "$checkout/Dockerfile" | sed -E "s#([ =])/(opt|data)#\1$root/\2#g")

cp "$checkout/tools/compile_kernels.sh" "$root"
export -f as_user
export root variables
unshare --mount bash -ec '
    mount --bind "$root/data" "$root/data" && cd "$root/data"
    mount -t tmpfs -o size=64m tmpfs /dev/shm
    mount -o remount,bind,ro "$(findmnt -no TARGET -T "$root")"
    mount -o remount,bind,ro /
    as_user 54321 "$variables smtmine demo
        NUMBA_DEBUG_CACHE=1 TMPDIR=$root/data bash $root/compile_kernels.sh >cache.log"
'
if grep "data saved" "$root/data/cache.log"; then
    echo "These kernels were compiled at run time." && exit 1
fi
echo "Read-only, as another user: $(grep -c "data loaded" "$root/data/cache.log") kernels loaded, none compiled."
