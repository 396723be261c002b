"""Our own search, `method: best`. `search` is its outline."""
