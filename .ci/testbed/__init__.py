"""Runs the compose files' services in Linux namespaces, on a machine that has no container engine."""
