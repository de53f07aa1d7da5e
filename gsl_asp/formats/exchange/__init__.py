"""The exchange format `*.gsmm.json`, which holds any graph exactly."""
