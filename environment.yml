# What `python scripts/install.py` installs. PyPI has pynini only for Linux on x86-64, and conda-forge for all systems.
name: lexide
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - pynini>=2.1.7
  - cxx-compiler # on Windows this needs the Build Tools for Visual Studio, and on macOS the Command Line Tools
  - pip
  - pip:
      - .
