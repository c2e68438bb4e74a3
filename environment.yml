# For conda users: conda env create -f environment.yml
# The packages are those of pyproject.toml with its "test" extra; a test keeps the two in step.
name: capteach
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - hatchling>=1.27
  - hypothesis>=6.100
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.10.7
  - matplotlib-inline>=0.1.7
  - mpmath>=1.3
  - myst-nb>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=1.26
  - odfpy>=1.4.1
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10.1
  - psutil>=5.9
  - pytest>=8.2
  - pytest-xdist>=3.6
  - python-calamine>=0.4
  - python-dateutil>=2.9
  - pyyaml>=6.0.1
  - scipy>=1.13
  - sphinx>=8.1
  - sphinx-book-theme>=1.1.4
  - sphinx-copybutton>=0.5.2
  - tqdm>=4.66
  - pip
  - pip:
      - playwright>=1.45
      - sphinx-mathjax-offline>=0.0.2
      - -e .
