"""A terminal workbench for community ecologists."""
