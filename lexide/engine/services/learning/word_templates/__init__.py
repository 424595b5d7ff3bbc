"""Writing the stems and classes that were found as word templates."""
