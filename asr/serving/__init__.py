"""A Wyoming service for Home Assistant. It needs the extra `serve`."""
