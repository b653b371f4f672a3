#pragma once

#include <string_view>

/// Every SQLSTATE that the library raises, or looks for in a database's errors.
namespace sqlxml::sqlstate {

// The conditions of ISO 9075-2 and 9075-14.
inline constexpr std::string_view warning = "01000";
inline constexpr std::string_view string_right_truncation_warning = "01004";
inline constexpr std::string_view column_cannot_be_mapped = "01010";
inline constexpr std::string_view unable_to_establish_connection = "08001";
inline constexpr std::string_view connection_failure = "08006";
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
inline constexpr std::string_view serialization_failure = "40001";
inline constexpr std::string_view syntax_or_access_error = "42000";

// ODBC's conditions.
inline constexpr std::string_view error_in_row = "01S01";
inline constexpr std::string_view fractional_truncation = "01S07";
inline constexpr std::string_view general_error = "HY000";
inline constexpr std::string_view memory_allocation_error = "HY001";
inline constexpr std::string_view operation_canceled = "HY008";
inline constexpr std::string_view optional_feature_not_implemented = "HYC00";
inline constexpr std::string_view timeout_expired = "HYT00";
inline constexpr std::string_view driver_lacks_function = "IM001";

// PostgreSQL's conditions.
inline constexpr std::string_view insufficient_privilege = "42501";
inline constexpr std::string_view internal_error = "XX000";

/// The first characters of related SQLSTATEs, for use with `starts_with`.
namespace prefix {

// The classes of ISO 9075-2.
inline constexpr std::string_view successful_completion = "00";
inline constexpr std::string_view warning = "01";
inline constexpr std::string_view no_data = "02";
inline constexpr std::string_view connection_exception = "08";
inline constexpr std::string_view transaction_rollback = "40";
inline constexpr std::string_view syntax_or_access_error = "42";

// ODBC's. MySQL uses the class 70 for an interrupted statement.
inline constexpr std::string_view operation_aborted = "70";
inline constexpr std::string_view timeout = "HYT";

// PostgreSQL's classes.
inline constexpr std::string_view insufficient_resources = "53";
inline constexpr std::string_view operator_intervention = "57";
inline constexpr std::string_view internal_error = "XX";

}  // namespace prefix

}  // namespace sqlxml::sqlstate
