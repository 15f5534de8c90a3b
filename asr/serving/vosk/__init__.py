"""The WebSocket protocol of `vosk-server`, and the page that speaks it."""
