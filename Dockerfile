# docker build -t smtmine .
# docker run --rm --read-only --tmpfs /tmp -u "$(id -u):$(id -g)" -v "$PWD:/data" smtmine demo
ARG BASE=python:3.11.13-slim-bookworm

FROM ${BASE} AS base
# Kernels are compiled for this processor type, not for the builder's. On ARM, pass "generic".
ARG CPU=x86-64-v3
ENV PATH=/opt/smtmine/bin:$PATH NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES=""

FROM base AS build
WORKDIR /opt/source
COPY . .
RUN python3 -m venv /opt/smtmine \
    && pip install --quiet --no-cache-dir --no-compile --only-binary :all: \
        --constraint constraints.txt '.[cluster]' \
    && pip uninstall --quiet --yes pip setuptools
WORKDIR /opt/smtmine
# The libraries' tests, headers and type stubs go. Of their bytecode, only what we import is made.
RUN find lib -depth \( -path '*/tests/*' -o -name '*.pyi' -o -name '*.h' -o -name '*.a' \) -delete \
    && python -m compileall -q lib/*/site-packages/smtmine \
    && python -c 'import distributed.cli.dask_worker, ftfy, langcodes, openpyxl, sacrebleu' \
    && smtmine compile

FROM base
COPY --from=build /opt/smtmine /opt/smtmine
RUN install -d -m 1777 /data
ENV NUMBA_CACHE_LOCATOR_CLASSES=smtmine.runtime.prebuilt.PrebuiltLocator
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["smtmine"]
CMD ["--help"]
