"""The files of checkpoints and studies."""
