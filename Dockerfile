# docker build -t weir:0.1.0 .
FROM --platform=$BUILDPLATFORM maven:3.9.11-eclipse-temurin-17-noble AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl dist -am package \
    && mkdir /opt/weir \
    && tar -xzf dist/target/weir-*.tar.gz -C /opt/weir --strip-components=1

# A JDK, because Chronicle Map compiles classes as it runs.
FROM eclipse-temurin:17.0.17_10-jdk-noble
COPY --from=build /opt/weir /opt/weir
COPY config/container.yaml /etc/weir/weir.yaml
RUN mkdir /var/lib/weir && chown 10001:10001 /var/lib/weir
ENV PATH=/opt/weir/bin:$PATH
USER 10001:10001
# Weir writes here and to /tmp, where it unpacks native libraries; all else may be read-only.
WORKDIR /var/lib/weir
VOLUME /var/lib/weir
EXPOSE 4317 4318 8125/udp 8480
# The launcher sizes the heap from the container's memory limit.
ENTRYPOINT ["weir"]
CMD ["run", "--config", "/etc/weir/weir.yaml"]
