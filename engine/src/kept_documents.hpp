#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "base/internal/posix_file.hpp"
#include "sqlxml/engine/documents.hpp"

namespace sqlxml {

/// Documents that can be read several times. A regular file is opened again for each pass, and any other
/// input is copied to a temporary file.
class KeptDocuments {
 public:
  explicit KeptDocuments(InputOptions options);

  /// `path` is where `bytes` came from, or is empty. If `format` is set, `bytes` are the rest of a
  /// DocumentInput's, which has detected that.
  void add(ByteSource& bytes, const std::filesystem::path& path, std::optional<Format> format = {});

  bool empty() const { return documents_.empty(); }

  /// Only the first pass gives warnings, and adds strings to the user's MC-NBFX session.
  void read_each(const std::function<void(XmlReader&)>& read);

 private:
  struct Document {
    std::filesystem::path path;  ///< Empty for a copy.
    std::string name{};
    std::uint64_t start = 0;
    std::uint64_t end = 0;
    std::optional<Format> format{};
  };

  class CopySource;

  InputOptions options_;
  std::optional<NbfxDictionary> first_session_;  ///< As it was before the first pass.
  bool has_been_read_ = false;
  std::vector<Document> documents_;
  std::unique_ptr<PosixFile> copies_;
  std::uint64_t copied_bytes_ = 0;
};

}  // namespace sqlxml
