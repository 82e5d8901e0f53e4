# One fusion container and some antenna containers on a private network. The run's folder appears in ./results.
#   docker compose up
#   CLUSTERS=8 SCENARIO=detectors docker compose up --scale antenna=10
#   NODES=4 SCENARIO=cell-free docker compose up     # 100 clusters share 4 containers
#   REPLICAS=2 docker compose up     # two base stations share the frames
#   RUN=night docker compose up      # writes results/night, and goes on from there if it was stopped
#   PLUGIN=mine.py SCENARIO=mine.yaml docker compose up     # with your own detector
name: dbpcluster

x-node: &node
  build:
    context: .
    dockerfile: deploy/Dockerfile
    target: runtime${PLUGIN:+-python}
  # Otherwise `up` would keep running an image that was built before the source changed.
  pull_policy: build
  networks: [interconnect]
  # Time to keep the partial point and write the report, also on a crowded machine.
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# Only with PLUGIN do antenna nodes see this folder, and become its owner so that they can read it.
# Compose has no conditions, so without it they get ./deploy, of which they read nothing, and stay the image's user.
x-antenna: &antenna
  <<: *node
  user: ${PLUGIN:+0:0}
  cap_add: [SETUID, SETGID]
  volumes: ["./deploy${PLUGIN:+/..}:/data:ro"]
  depends_on:
    fusion:
      condition: service_healthy

services:
  fusion:
    <<: *node
    # Root only until the script has become the owner of this folder.
    user: "0:0"
    cap_add: [SETUID, SETGID]
    entrypoint: [sh, /app/as-folder-owner.sh, dotnet, /app/dbp.dll]
    volumes: [".:/data"]
    command: >-
      fusion "${SCENARIO:-default}" --set "clusters=${CLUSTERS:-}" ${RUN:+--resume --out "results/$RUN"}
      --nodes "${NODES:-${CLUSTERS:-3}}" ${REPLICAS:+--replicas "$REPLICAS"} ${PLUGIN:+--plugin "$PLUGIN"}
      --listen 0.0.0.0:4053 --advertise fusion --trusted-network --health-file /tmp/alive

  antenna:
    <<: *antenna
    entrypoint: [sh, /app/as-folder-owner.sh, dotnet, /app/dbp.dll]
    # Docker starts a container that ended with any status but 0 again at the next boot, so a stopped one must end with 0.
    command: >-
      antenna --fusion fusion:4053 --listen 0.0.0.0:4054 --trusted-network --health-file /tmp/alive
      --service --exit-with-fusion ${PLUGIN:+--plugin "$PLUGIN"}
    restart: on-failure:2
    deploy:
      replicas: ${NODES:-${CLUSTERS:-3}}

  # Only with REPLICAS: one container with the nodes of all replicas after the first, each a process on a port of its own.
  replicas:
    <<: *antenna
    entrypoint: [sh, /app/as-folder-owner.sh, sh, /app/further-replicas.sh, dotnet, /app/dbp.dll]
    environment:
      REPLICAS: ${REPLICAS:-1}
      NODES: ${NODES:-${CLUSTERS:-3}}
    command: >-
      antenna --fusion fusion:4053 --listen 0.0.0.0:4054-5077 --trusted-network --health-file /tmp/alive --exit-with-fusion
      ${PLUGIN:+--plugin "$PLUGIN"}
    deploy:
      replicas: 0${REPLICAS:+1}

networks:
  interconnect:
    internal: true
