"""What the app, the commands and the Python API share."""
