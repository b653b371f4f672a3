#include "engine/src/kept_documents.hpp"

#include <algorithm>

#include "base/internal/temporary_path.hpp"
#include "engine/src/document_input.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml {
namespace {

bool can_be_reopened(const std::filesystem::path& path) {
  std::error_code ignored;
  return path != "-" && !path.native().starts_with("/dev/") &&
         std::filesystem::is_regular_file(path, ignored);
}

void read_document(ByteSource& source, const InputOptions& options,
                   const std::function<void(XmlReader&)>& read) {
  read(*DocumentInput(source, options).make_reader(ControlReferences::read));
}

}  // namespace

class KeptDocuments::CopySource final : public ByteSource {
 public:
  CopySource(const PosixFile& file, const Document& document)
      : file_(file), document_(document), offset_(document.start) {}

  std::size_t read(std::span<char> buffer) override {
    const auto size =
        static_cast<std::size_t>(std::min<std::uint64_t>(buffer.size(), document_.end - offset_));
    file_.read_at(offset_, buffer.first(size));
    offset_ += size;
    return size;
  }

  std::string name() const override { return document_.name; }

 private:
  const PosixFile& file_;
  const Document& document_;
  std::uint64_t offset_;
};

KeptDocuments::KeptDocuments(InputOptions options) : options_(std::move(options)) {}

void KeptDocuments::add(ByteSource& bytes, const std::filesystem::path& path, std::optional<Format> format) {
  if (can_be_reopened(path)) {
    documents_.push_back({path});
    return;
  }
  if (!copies_) copies_ = make_scratch_file();
  const std::uint64_t start = copied_bytes_;
  std::vector<char> block(std::size_t{256} * 1024);
  while (const std::size_t size = bytes.read(block)) {
    copies_->write({block.data(), size});
    copied_bytes_ += size;
  }
  // An empty input has no format, and is refused like any other.
  documents_.push_back(
      {{}, bytes.name(), start, copied_bytes_, start == copied_bytes_ ? std::nullopt : format});
}

void KeptDocuments::read_each(const std::function<void(XmlReader&)>& read) {
  InputOptions options = options_;
  if (std::exchange(has_been_read_, true)) {
    options.on_warning = nullptr;
    if (first_session_) options.nbfx.session = std::make_shared<NbfxDictionary>(*first_session_);
  } else if (options.nbfx.session) {
    first_session_ = *options.nbfx.session;
  }
  for (const Document& document : documents_) {
    options.format = document.format ? document.format : options_.format;
    if (document.path.empty()) {
      CopySource copy(*copies_, document);
      read_document(copy, options, read);
    } else {
      InputFile file(document.path);
      read_document(file, options, read);
    }
  }
}

}  // namespace sqlxml
