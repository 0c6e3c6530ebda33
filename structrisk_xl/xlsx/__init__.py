"""The file: reading its parts and cells, and editing them without disturbing the rest."""
