#pragma once

namespace figlearn {

/// While one lives, BLAS has one thread, and only `in_parallel` uses more. On several it would round
/// otherwise.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
};

}  // namespace figlearn
