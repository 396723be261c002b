"""Tables as people save them: finding the header, and reading numbers, angles and dates under it."""
