#pragma once

#include <memory>
#include <vector>

#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {

/// A stack of decoders over a source, each of which reads from the one below it.
class Layers {
 public:
  enum class Extent {
    whole,
    start,  ///< The source has only the start of an input, so its end says nothing.
  };

  /// `source` must outlive this.
  explicit Layers(ByteSource& source, Extent extent = Extent::whole);
  Layers(const Layers&) = delete;
  Layers& operator=(const Layers&) = delete;
  ~Layers();

  /// What the top layer yields.
  InputBuffer& bytes();
  /// The start of `bytes`. The view is valid until they are read or peeked at.
  Sample sample();

  /// Adds a layer, which must read from `bytes`.
  void push(std::unique_ptr<ByteSource> decoder);

  /// Adds a layer for each compression, hex and base64 that it finds, from the outside in.
  void unwrap(const InputOptions& options);

 private:
  class Layer;

  /// Returns null if `bytes` are not hex or base64.
  std::unique_ptr<ByteSource> make_text_decoder(const InputOptions& options);

  Extent extent_;
  std::vector<std::unique_ptr<ByteSource>> decoders_;
  std::vector<std::unique_ptr<Layer>> layers_;
};

}  // namespace sqlxml::captures
