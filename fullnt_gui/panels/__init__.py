"""The panels around the views. Each reads the workbench, and none knows another."""
