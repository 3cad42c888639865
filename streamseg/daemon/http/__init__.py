"""JSON over HTTP, and the workbench's files."""
