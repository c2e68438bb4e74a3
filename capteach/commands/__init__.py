"""One module for each command: ``add`` declares its arguments, and ``run`` returns its exit status."""
