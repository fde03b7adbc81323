# All that FiGLearn needs to be built and tested, from conda-forge. The scripts of jobs/ install it into
# build-libraries/ where the system's libraries will not do.
name: figlearn
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools. What is built against this C library runs on systems from 2018 on.
  - gcc 14.*
  - gxx 14.*
  - binutils
  - sysroot_linux-64 2.28.*
  - cmake >=3.25
  - ninja
  - make
  - pkg-config
  - git
  - patchelf
  # Solvers
  - mpich
  - petsc >=3.18 real_*
  - slepc >=3.18 real_*
  - openblas
  - libblas * *openblas
  - eigen >=3.4
  - libhwy
  # Files
  - hdf5 * mpi_mpich_*
  - libnetcdf
  - libmatio
  - expat
  - libzip
  - zlib
  - uchardet
  - libiconv
  - fast_float
  - tomlplusplus
  - nlohmann_json
  # The rest of the program, and the library that draws its pages
  - libboost-devel
  - cli11
  - fmt
  - vega-cli 5.*
  # Tests
  - gtest
  - gmock
  - rapidcheck
  - benchmark
  - procps-ng
  - python >=3.11,<3.15  # as far as tests/python/requirements.txt has wheels
  - pip
  - pytest
  - numpy
  - scipy
  - h5py
  - netcdf4
  - pandas
  - pytables
  - openpyxl
  - xlsxwriter
