"""The Graph panel. `lexide draw` shares its painting and export."""
