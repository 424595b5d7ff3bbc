"""Everything but the window and the command line. Internal, and free of Qt."""
