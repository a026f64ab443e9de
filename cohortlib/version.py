"""The library's version, which every stored trial records."""

VERSION = "0.4.0"
