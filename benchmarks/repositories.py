"""Cloned repositories, each with its own build as the peer."""

from benchmarks.peers import Peer

REPOSITORIES: dict[str, type[Peer]] = {}
"""By the name of the clone's folder."""
