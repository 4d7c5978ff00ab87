"""The version; the package's metadata takes it from here."""

VERSION = "1.1.0"
