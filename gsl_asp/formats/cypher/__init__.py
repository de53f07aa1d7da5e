"""Cypher scripts, which are run against a store of our own."""
