"""Home Assistant's sentence templates, in hassil's format, as a grammar. They need the extra `serve`."""
