"""The forms that take paradigm tables: to learn a new project from, or into the open one."""
