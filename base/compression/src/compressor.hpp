#pragma once

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// Compresses what it is given into another sink. The stream is incomplete without `finish`.
class Compressor : public Sink {
 public:
  virtual void finish() = 0;
};

}  // namespace sqlxml
