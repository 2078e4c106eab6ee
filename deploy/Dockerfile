# Build from the repository's root:
#   docker build -f deploy/Dockerfile --target dataflow -t IMAGE .    Dataflow worker and template launcher
#   docker build -f deploy/Dockerfile --target flink -t IMAGE .       Flink cluster and submitter
# Whoever submits a job must have the image's Beam. For another, add --build-arg BEAM_VERSION=...
ARG BEAM_VERSION=2.70.0

FROM python:3.11-bookworm AS environment
ARG BEAM_VERSION
COPY . /source
# The last line fails the build if the extension did not compile.
RUN python -m venv /opt/bnner \
    && /opt/bnner/bin/pip install --no-cache-dir '/source[train,html,excel,gcp,aws]' "apache-beam==${BEAM_VERSION}" \
    && /opt/bnner/bin/python -P -c 'import bnner.native.core'

FROM maven:3.9-eclipse-temurin-17 AS job-server
ARG BEAM_VERSION
COPY deploy/flink/pom.xml /source/pom.xml
RUN mvn -q -B -f /source/pom.xml -Doutput=/built "-Dbeam.version=${BEAM_VERSION}" package

FROM apache/beam_python3.11_sdk:${BEAM_VERSION} AS beam
FROM gcr.io/dataflow-templates-base/python311-template-launcher-base:latest AS launcher
FROM flink:1.20.3-java17 AS flink-distribution

FROM python:3.11-slim-bookworm AS runtime
COPY --from=environment /opt/bnner /opt/bnner
ENV PATH=/opt/bnner/bin:$PATH OPENBLAS_NUM_THREADS=1

FROM runtime AS flink
# Flink's entry point fills in the configuration with envsubst, preloads jemalloc, and becomes `flink` with gosu.
RUN apt-get update \
    && apt-get install -y --no-install-recommends gettext-base gosu libjemalloc-dev libsnappy1v5 \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --system --gid 9999 flink \
    && useradd --system --uid 9999 --gid flink --home-dir /opt/flink flink
COPY --from=flink-distribution /docker-entrypoint.sh /docker-entrypoint.sh
COPY --from=flink-distribution /opt/java/openjdk /opt/java/openjdk
COPY --from=flink-distribution --chown=flink:flink /opt/flink /opt/flink
COPY --from=job-server /built/job-server.jar /opt/bnner/job-server.jar
ENV JAVA_HOME=/opt/java/openjdk FLINK_HOME=/opt/flink PATH=/opt/java/openjdk/bin:/opt/flink/bin:$PATH
WORKDIR /opt/flink
EXPOSE 6123 8081
ENTRYPOINT ["/docker-entrypoint.sh"]
CMD ["help"]

FROM runtime AS dataflow
COPY --from=beam /opt/apache/beam /opt/apache/beam
COPY --from=launcher /opt/google/dataflow/python_template_launcher /opt/google/dataflow/python_template_launcher
COPY deploy/dataflow/launch.py /template/launch.py
# No requirements or setup file is named, so nothing is installed at launch or when a worker starts.
ENV FLEX_TEMPLATE_PYTHON_PY_FILE=/template/launch.py RUN_PYTHON_SDK_IN_DEFAULT_ENVIRONMENT=1
ENTRYPOINT ["/opt/apache/beam/boot"]
