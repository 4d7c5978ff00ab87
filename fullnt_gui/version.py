"""The package's metadata takes the version from here."""

VERSION = "1.3.0"
