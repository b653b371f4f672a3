#pragma once

#include <string_view>

namespace sqlxml::namespaces {

inline constexpr std::string_view xml = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view xmlns = "http://www.w3.org/2000/xmlns/";

// ISO 9075-14, 4.9.
inline constexpr std::string_view xs = "http://www.w3.org/2001/XMLSchema";
inline constexpr std::string_view xsi = "http://www.w3.org/2001/XMLSchema-instance";
inline constexpr std::string_view sqlxml = "http://standards.iso.org/iso/9075/2003/sqlxml";

/// The namespace of our own annotations, for what those of the standard cannot express.
inline constexpr std::string_view extensions = "urn:sqlxml:extensions";
/// The namespace of the attributes that say where a template's rows come from.
inline constexpr std::string_view shape = "urn:sqlxml:shape";
/// The namespace of the wrapper element that TextInput puts round a fragment.
inline constexpr std::string_view fragment = "urn:sqlxml:fragment";

}  // namespace sqlxml::namespaces
