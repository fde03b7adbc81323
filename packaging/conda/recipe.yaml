# The program, the C++ library and the Python package, as one conda package. jobs/make-conda-package.sh builds it.
package:
  name: figlearn
  version: 1.0.0

source:
  path: ../..

build:
  number: 0
  python:
    version_independent: true
  script:
    - >-
      cmake -S . -B build -G Ninja $CMAKE_ARGS -DCMAKE_UNITY_BUILD=ON
      -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib
      -DFIGLEARN_VEGA_DIR="$BUILD_PREFIX/lib/node_modules/vega-cli/node_modules/vega/build"
    - test ! -e build/missing.txt
    - cmake --build build --parallel $((CPU_COUNT<8?CPU_COUNT:8))
    - cmake --install build --strip
    - $PYTHON -m pip install . --no-deps --no-build-isolation -Cwheel.cmake=false
    - $PYTHON packaging/notices.py "$PREFIX/share/doc/figlearn/third-party" "$BUILD_PREFIX" "$PREFIX"

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake >=3.25
    - ninja
    - pkg-config
    - git
    - vega-cli 5.*
  host:
    - mpich
    - petsc >=3.18 real_*
    - slepc >=3.18 real_*
    - openblas
    - libblas * *openblas
    - eigen >=3.4
    - libhwy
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
    - libboost-devel
    - cli11
    - fmt
    - python >=3.11
    - pip
    - scikit-build-core
  run:
    - python >=3.11
    - numpy >=1.24
    # PETSc would otherwise bring a second BLAS.
    - libblas * *openblas
    - ${{ pin_compatible('tomlplusplus', upper_bound='x.x') }}
    - ${{ pin_compatible('uchardet') }}
  ignore_run_exports:
    by_name:
      - python_abi

tests:
  - script:
      - figlearn run -j 2 "$PREFIX/share/figlearn/jobs/paper.toml" -o paper.h5 --only repeat=0 --only nodes=30
      - figlearn report paper.h5 -o paper.html
      - python -c "import figlearn; assert figlearn.GraphLearner().fit(figlearn.simulate().signals).edges()"
  - package_contents:
      include:
        - figlearn/figlearn.hpp
      lib:
        - figlearn

about:
  summary: Learns a graph and a filter from signals, and compares the methods that do
  license: MIT
  license_file: LICENSE
