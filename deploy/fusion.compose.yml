# The fusion host of a cluster that spans machines. From the project's root, with the folder of `dbp certs` in ./certs:
#   FUSION=host-a CLUSTERS=8 docker compose -f deploy/fusion.compose.yml up
name: dbpcluster-fusion

services:
  fusion:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      target: runtime${PLUGIN:+-python}
    # Otherwise `up` would keep running an image that was built before the source changed.
    pull_policy: build
    network_mode: host
    # Time to keep the partial point and write the report, also on a crowded machine.
    stop_grace_period: 30s
    read_only: true
    tmpfs: [/tmp]
    security_opt: ["no-new-privileges:true"]
    # Root only until the script has become the owner of the project's folder.
    user: "0:0"
    cap_drop: [ALL]
    cap_add: [SETUID, SETGID]
    entrypoint: [sh, /app/as-folder-owner.sh, dotnet, /app/dbp.dll]
    volumes: ["..:/data"]
    # With --resume, a fusion node that crashed goes on from its checkpoint.
    restart: on-failure:3
    command:
      - fusion
      - ${SCENARIO:-default}
      - --set
      - clusters=${CLUSTERS:-}
      - --mode
      - ${MODE:-cluster}
      - --nodes
      - ${NODES:-}
      - --replicas
      - ${REPLICAS:-}
      - --out
      - results/${RUN:-cluster}
      - --resume
      - --listen
      - 0.0.0.0:4053
      - --advertise
      - ${FUSION:?Set FUSION to the name or address at which the antenna hosts reach this machine}
      - --tls
      - certs
      - --plugin
      - ${PLUGIN:-}
      - --health-file
      - /tmp/alive
      # Docker would start a container that was stopped with status 130 again at the next boot.
      - --service
