"""Writers, one a format. `inputs` reads users' files, and `stored` is our own format."""
