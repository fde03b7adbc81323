#pragma once

#include <string>

namespace figlearn {

// These ask the library that is loaded, which modules and Debian's alternatives can change after the build.

/// Its name and version where it tells them, and else its file.
std::string blas_version();

/// Whether it is Netlib's reference BLAS, which is written to be read and not to be fast.
bool is_reference_blas();

void set_blas_threads(int count);

/// A BLAS that is built on OpenMP has a count for each thread that calls it, and that of a new thread is all
/// cores. So each thread that computes calls this first.
void set_blas_threads_of_this_thread(int count);

}  // namespace figlearn
