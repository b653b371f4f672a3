#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

// .NET's DateTime and TimeSpan, which count ticks of 100 ns. The encoders return nullopt for a value that
// would not read back as the same text.
namespace sqlxml::nbfx {

/// A local time is shown in this machine's zone, as .NET shows it. Throws past the year 9999.
Timestamp decode_date_time(std::uint64_t bits);
std::optional<std::uint64_t> encode_date_time(const Timestamp& timestamp);

/// Returns the text of an xs:duration.
std::string decode_time_span(std::int64_t ticks);
std::optional<std::int64_t> encode_time_span(std::string_view duration);

}  // namespace sqlxml::nbfx
