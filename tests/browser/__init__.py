"""A package, so that its tests can share one JupyterLab and one Chromium."""
