FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src src
# Compiled ahead of time, a node starts in under half the time.
RUN dotnet publish src/DbpCluster.Cli -c Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true -p:RunAnalyzers=false -o /app
COPY deploy/as-folder-owner.sh deploy/further-replicas.sh /app/

FROM mcr.microsoft.com/dotnet/runtime:10.0 AS runtime
COPY --from=build /app /app
# .NET checks certificates only for a user who has a home, and the owner of a mounted folder has none in here.
ENV HOME=/tmp DOTNET_EnableDiagnostics=0
WORKDIR /data
USER $APP_UID
# A node that is started with --health-file /tmp/alive touches that file every second.
HEALTHCHECK --interval=2s --timeout=5s --start-period=60s --retries=5 CMD find /tmp/alive -mmin -0.25 | grep -q .
ENTRYPOINT ["dotnet", "/app/dbp.dll"]

# For plug-ins in Python. Add here whatever else yours imports. Without OpenBLAS, NumPy's products are several times slower.
FROM runtime AS runtime-python
USER root
RUN apt-get update && apt-get install -y --no-install-recommends python3-numpy libopenblas0 && rm -rf /var/lib/apt/lists
USER $APP_UID

# What a build without --target gives.
FROM runtime
