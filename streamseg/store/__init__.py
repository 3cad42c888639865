"""Named states on disk: the journal, snapshots, history and merging."""
