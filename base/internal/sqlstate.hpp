#pragma once

#include <string_view>

/// The conditions of ISO 9075-2 and 9075-14 that the library raises.
namespace sqlxml::sqlstate {

inline constexpr std::string_view warning = "01000";
inline constexpr std::string_view column_cannot_be_mapped = "01010";
inline constexpr std::string_view unmappable_xml_name = "0N001";
inline constexpr std::string_view invalid_xml_character = "0N002";
inline constexpr std::string_view data_exception = "22000";
inline constexpr std::string_view string_right_truncation = "22001";
inline constexpr std::string_view numeric_out_of_range = "22003";
inline constexpr std::string_view null_not_allowed = "22004";
inline constexpr std::string_view datetime_field_overflow = "22008";
inline constexpr std::string_view invalid_xml_document = "2200M";
inline constexpr std::string_view invalid_xml_content = "2200N";
inline constexpr std::string_view invalid_comment = "2200S";
inline constexpr std::string_view invalid_processing_instruction = "2200T";
inline constexpr std::string_view interval_field_overflow = "22015";
inline constexpr std::string_view character_not_in_repertoire = "22021";
inline constexpr std::string_view string_length_mismatch = "22026";
inline constexpr std::string_view array_right_truncation = "2202F";
inline constexpr std::string_view integrity_violation = "23000";
inline constexpr std::string_view invalid_character_set_name = "2C000";
inline constexpr std::string_view syntax_or_access_error = "42000";
inline constexpr std::string_view timeout_expired = "HYT00";

}  // namespace sqlxml::sqlstate
