#include "clr/internal/value_decoder.hpp"

#include "clr/internal/udt_text.hpp"
#include "clr/src/hierarchy_labels.hpp"
#include "clr/src/spatial_value.hpp"
#include "clr/src/wkt.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/clr_text.hpp"
#include "sqlxml/clr/hierarchy_id.hpp"

namespace sqlxml::clr {

ValueDecoder::ValueDecoder(SqlType type) : type_(std::move(type)), shape_(std::make_unique<SpatialValue>()) {}
ValueDecoder::ValueDecoder(ValueDecoder&& other) noexcept = default;
ValueDecoder& ValueDecoder::operator=(ValueDecoder&& other) noexcept = default;
ValueDecoder::~ValueDecoder() = default;

std::optional<ValueDecoder> ValueDecoder::for_type(const SqlType& type) {
  ValueDecoder decoder(type.underlying());
  if (const auto* row = decoder.type_.as<RowType>(); row != nullptr && !row->udt_layout.empty())
    decoder.layout_ = UdtLayout::parse(row->udt_layout);
  if (!decoder.layout_ && !decoder.type_.is<SpatialType, HierarchyIdType>()) return std::nullopt;
  return decoder;
}

Value ValueDecoder::decode(const Value& value, RowBatch& batch) {
  const auto* bytes = std::get_if<Bytes>(&value);
  const auto* text = std::get_if<std::string_view>(&value);
  if (bytes == nullptr && (text == nullptr || layout_)) return value;
  if (layout_) return layout_->decode(*bytes, batch);
  if (const auto* shape = type_.as<SpatialType>()) return decode_shape(value, *shape, batch);
  if (text != nullptr) return batch.keep_text(HierarchyId::from_path(*text).to_path());
  text_.clear();
  append_hierarchy_path(text_, *bytes);
  return batch.keep_text(text_);
}

Value ValueDecoder::decode_shape(const Value& value, const SpatialType& type, RowBatch& batch) {
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    read_spatial(*bytes, type.kind, *shape_);
    if (shape_->is_null()) return Null{};
  } else {
    const std::optional<ShapeText> text = split_shape(std::get<std::string_view>(value), type);
    if (!text) throw misfit_error(value, type_);
    check_stored_srid(text->srid, type.kind);
    shape_->srid = text->srid;
    shape_->shapes = read_wkt(text->wkt, type.kind);
  }
  text_.assign(srid_prefix(std::to_string(shape_->srid)));
  append_wkt(text_, shape_->shapes);
  return batch.keep_text(text_);
}

std::string ValueDecoder::decode_as_text(Bytes bytes) {
  if (layout_) return decode_udt_as_text(bytes, *layout_);
  RowBatch memory(1);
  const Value value = decode(bytes, memory);
  return is_null(value) ? "NULL" : std::string(std::get<std::string_view>(value));
}

}  // namespace sqlxml::clr
