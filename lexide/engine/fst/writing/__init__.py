"""Writing networks for other tools. It works on the kernels' graphs, so that an export starts without numpy."""
