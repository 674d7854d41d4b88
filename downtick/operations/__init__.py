"""Running an installation: health, metrics, the pre-flight page and backups."""
