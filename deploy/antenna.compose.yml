# An antenna host of a cluster that spans machines. From the project's root, with the folder of `dbp certs` in ./certs:
#   FUSION=host-a NODES=4 docker compose -f deploy/antenna.compose.yml up
name: dbpcluster-antenna

services:
  antenna:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      target: runtime${PLUGIN:+-python}
    # Otherwise `up` would keep running an image that was built before the source changed.
    pull_policy: build
    # Antenna nodes gossip with each other, so each needs a port of this host that the other hosts reach.
    network_mode: host
    read_only: true
    tmpfs: [/tmp]
    security_opt: ["no-new-privileges:true"]
    # Root only until the script has become the owner of the mounted folder.
    user: "0:0"
    cap_drop: [ALL]
    cap_add: [SETUID, SETGID]
    entrypoint: [sh, /app/as-folder-owner.sh, dotnet, /app/dbp.dll]
    volumes:
      - type: bind
        # Only with PLUGIN does it see the whole project.
        source: ../certs${PLUGIN:+/..}
        target: /data
        read_only: true
        bind:
          create_host_path: false
    restart: on-failure:3
    deploy:
      replicas: ${NODES:-1}
    command:
      - antenna
      - --fusion
      - ${FUSION:?Set FUSION to the name or address of the fusion host}:4053
      - --listen
      - 0.0.0.0:4054-4070
      - --advertise
      - ${ADVERTISE:-}
      - --tls
      - .${PLUGIN:+/certs}
      - --plugin
      - ${PLUGIN:-}
      - --health-file
      - /tmp/alive
      # Docker would start a container that was stopped with status 130 again at the next boot.
      - --service
