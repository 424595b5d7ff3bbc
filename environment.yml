# For macOS, Windows and Linux on ARM, where PyPI has no pynini. This file has not been run on any of them.
#   conda env create -f environment.yml && conda activate lexide && lexide
name: lexide
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pynini>=2.1.7
  - cxx-compiler # on Windows, this needs the Build Tools for Visual Studio
  - pip
  - pip:
      - .
