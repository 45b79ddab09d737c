"""The panes of the Results screen."""
