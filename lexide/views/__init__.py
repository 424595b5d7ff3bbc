"""The docked panels, one a module. Internal."""
